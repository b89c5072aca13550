// Random claims about n and two parameters, F and K, as source text.
#pragma once

#include "support/generator.hpp"

namespace heardof::testing {

class FamilyGenerator {
 public:
  explicit FamilyGenerator(unsigned own_seed) : random_(seed(own_seed)) {}

  /// A specification with one check. It declares both parameters, and may assume something of them.
  std::string specification();

 private:
  std::string expand(char kind, int depth);

  std::mt19937 random_;
};

}  // namespace heardof::testing
