cmake_minimum_required(VERSION 3.22)

set(CMAKE_USER_MAKE_RULES_OVERRIDE_CXX ${CMAKE_CURRENT_SOURCE_DIR}/cmake/DefaultFlags.cmake)
project(heardof VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Model checker for the rules by which distributed processes change round")

option(HEARDOF_TESTS "Build the tests, if GoogleTest is installed" ${PROJECT_IS_TOP_LEVEL})
option(HEARDOF_WERROR "Treat warnings as errors" OFF)
option(HEARDOF_UNITY "Compile several sources as one unit, which makes a first build much quicker" ON)
option(HEARDOF_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(HEARDOF_FUZZ "Build the libFuzzer targets; needs Clang" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
set(CMAKE_CXX_EXTENSIONS OFF)

list(PREPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(CompilerOptions)
include(UnityBuild)
find_package(Z3 REQUIRED MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)

set(page ${PROJECT_SOURCE_DIR}/src/report/page)
file(READ ${page}.css HEARDOF_PAGE_STYLE)
file(READ ${page}.js HEARDOF_PAGE_SCRIPT)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page}.css ${page}.js)
configure_file(cmake/page_assets.hpp.in generated/report/page_assets.hpp @ONLY)

# A layer includes only those before it.
set(layers terms analysis semantics language simplify solver encodings engines driver report api)
add_library(heardof STATIC)
foreach(layer IN LISTS layers)
  if(layer STREQUAL encodings)
    heardof_layer(heardof_${layer} ${layer})
  else()
    heardof_layer(heardof_${layer} src/${layer})
  endif()
  target_sources(heardof PRIVATE $<TARGET_OBJECTS:heardof_${layer}>)
endforeach()
heardof_layer(heardof_cli src/cli)
# Whatever draws conclusions from a term names every form and operation, so that a new one does not compile without.
target_compile_options(heardof_analysis PRIVATE -Werror=switch-enum)
target_compile_options(heardof_simplify PRIVATE -Werror=switch-enum)

add_library(heardof::heardof ALIAS heardof)
target_compile_features(heardof PUBLIC cxx_std_20)
target_include_directories(heardof
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(heardof PRIVATE Z3::Z3 fmt::fmt)
heardof_internal(heardof)

add_executable(heardof_command $<TARGET_OBJECTS:heardof_cli>)
set_target_properties(heardof_command PROPERTIES OUTPUT_NAME heardof)
target_link_libraries(heardof_command PRIVATE heardof fmt::fmt Boost::program_options)
heardof_internal(heardof_command)

if(HEARDOF_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(Packaging)
endif()
