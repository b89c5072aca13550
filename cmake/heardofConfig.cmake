# Defines heardof::heardof.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
list(PREPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_LIST_DIR}")
find_dependency(Z3 MODULE)
list(POP_FRONT CMAKE_MODULE_PATH)
include("${CMAKE_CURRENT_LIST_DIR}/heardofTargets.cmake")
