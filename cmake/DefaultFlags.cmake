# A release is built with -O2, as distributions build theirs. This is only the default of CMAKE_CXX_FLAGS_RELEASE.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE_INIT "${CMAKE_CXX_FLAGS_RELEASE_INIT}")
