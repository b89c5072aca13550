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

# An object library of all the sources under a folder.
function(heardof_layer target folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  heardof_objects(${target} ${sources})
endfunction()

function(heardof_objects target)
  add_library(${target} OBJECT ${ARGN})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  if(HEARDOF_UNITY)
    heardof_unite(${target} ${ARGN})
  endif()
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_compile_definitions(${target} PRIVATE HEARDOF_VERSION="${PROJECT_VERSION}")
  # Without this, position-independent code inlines no function that is not static.
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(${target} PRIVATE Z3::Z3 fmt::fmt nlohmann_json::nlohmann_json Boost::headers)
  heardof_internal(${target})
endfunction()
