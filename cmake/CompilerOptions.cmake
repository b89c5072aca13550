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
