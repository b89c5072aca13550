if(HEARDOF_FUZZ)
  foreach(target specification result)
    add_executable(fuzz_${target} fuzz/${target}.cpp support/fuzz_targets.cpp)
    target_include_directories(fuzz_${target} PRIVATE .)
    target_link_libraries(fuzz_${target} PRIVATE heardof)
    target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
    heardof_internal(fuzz_${target})
  endforeach()
endif()

find_package(GTest)
if(NOT GTest_FOUND)
  message(STATUS "GoogleTest is not installed, so the tests are left out. scripts/test installs it.")
  return()
endif()

# Only the enumerators' speed matters here, and assertions are slow to optimise.
heardof_unit(heardof_test_support -O1 support)
heardof_unit(heardof_test_cases -O0 .)
set_target_properties(heardof_test_cases PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
foreach(unit support cases)
  target_include_directories(heardof_test_${unit} PRIVATE .)
  target_link_libraries(heardof_test_${unit} PRIVATE GTest::gtest)
  target_compile_definitions(heardof_test_${unit} PRIVATE
    HEARDOF_SOURCE_DIR="${PROJECT_SOURCE_DIR}" HEARDOF_BINARY_DIR="${PROJECT_BINARY_DIR}")
endforeach()
add_executable(heardof_tests $<TARGET_OBJECTS:heardof_test_support> $<TARGET_OBJECTS:heardof_test_cases>)
target_link_libraries(heardof_tests PRIVATE heardof fmt::fmt GTest::gtest_main)
heardof_internal(heardof_tests)
add_dependencies(heardof_tests heardof_command)

include(GoogleTest)
gtest_discover_tests(heardof_tests DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES PROPERTIES TIMEOUT 900)

foreach(way deb install git)
  add_test(NAME Package.WorksOutsideTheCheckout/${way}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package/check.sh ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
endforeach()
set_tests_properties(Package.WorksOutsideTheCheckout/git PROPERTIES PROCESSORS 2)
