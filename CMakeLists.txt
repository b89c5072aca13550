cmake_minimum_required(VERSION 3.22)
project(heardof VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Model checker for the rules by which distributed processes change round")

option(HEARDOF_TESTS "Build the tests, if GoogleTest is installed" ${PROJECT_IS_TOP_LEVEL})
option(HEARDOF_WERROR "Treat warnings as errors" OFF)
option(HEARDOF_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(HEARDOF_FUZZ "Build the libFuzzer targets; needs Clang" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "Flags of a release build" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})
set(CMAKE_CXX_EXTENSIONS OFF)

list(PREPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(GNUInstallDirs)
include(CompilerOptions)
find_package(Z3 REQUIRED MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json 3.9 REQUIRED)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)

set(page ${PROJECT_SOURCE_DIR}/src/report/page)
file(READ ${page}.css HEARDOF_PAGE_STYLE)
file(READ ${page}.js HEARDOF_PAGE_SCRIPT)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page}.css ${page}.js)
configure_file(cmake/page_assets.hpp.in generated/report/page_assets.hpp @ONLY)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp encodings/*.cpp)
file(GLOB command_sources CONFIGURE_DEPENDS src/cli/*.cpp)
list(REMOVE_ITEM library_sources ${command_sources})

add_library(heardof STATIC ${library_sources})
add_library(heardof::heardof ALIAS heardof)
set_target_properties(heardof PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(heardof PUBLIC cxx_std_20)
target_compile_definitions(heardof PRIVATE HEARDOF_VERSION="${PROJECT_VERSION}")
target_include_directories(heardof
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(heardof
  PRIVATE Z3::Z3 fmt::fmt $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> $<BUILD_INTERFACE:Boost::headers>)
heardof_internal(heardof)
# Whatever draws conclusions from a term names every form and operation, so that a new one does not compile without.
file(GLOB exhaustive_sources src/analysis/*.cpp src/simplify/*.cpp src/prove/*.cpp)
set_source_files_properties(${exhaustive_sources} PROPERTIES COMPILE_OPTIONS -Werror=switch-enum)

add_executable(heardof_command ${command_sources})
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
