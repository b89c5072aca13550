# The libraries and build tools, without versions, so that conda-forge gives its newest. scripts/test-newest uses this.
name: heardof
channels:
  - conda-forge
dependencies:
  - cxx-compiler
  - cmake
  - make
  - fmt
  - gtest
  - libboost-devel
  - nlohmann_json
  - z3-solver
