# Gives a target of this project the internal headers, the warnings and any sanitizers.
function(heardof_internal target)
  target_include_directories(${target} PRIVATE
    ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow -Werror=switch $<$<BOOL:${HEARDOF_WERROR}>:-Werror>
    # GCC 12 reports an overlap in every "literal" + std::string: https://gcc.gnu.org/PR105329
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  if(HEARDOF_SANITIZE OR HEARDOF_FUZZ)
    target_compile_options(${target} PRIVATE
      -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
  if(HEARDOF_FUZZ)
    target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link)
  endif()
endfunction()

# The sources of some folders as one unit, with the optimisation that a release or a sanitized build gives it. Names that are private to
# a file must differ within a unit.
function(heardof_unit target optimisation)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_library(${target} OBJECT ${sources})
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON UNITY_BUILD ${HEARDOF_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_compile_definitions(${target} PRIVATE HEARDOF_VERSION="${PROJECT_VERSION}")
  set(economical $<OR:$<CONFIG:Release>,$<BOOL:${HEARDOF_SANITIZE}>,$<BOOL:${HEARDOF_FUZZ}>>)
  # Without the second, position-independent code inlines no function that is not static.
  target_compile_options(${target} PRIVATE $<${economical}:${optimisation}> -fno-semantic-interposition)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${target} PRIVATE Z3::Z3 fmt::fmt nlohmann_json::nlohmann_json Boost::headers)
  heardof_internal(${target})
endfunction()
