// Random deployed claims, as source text.
#pragma once

#include "support/generator.hpp"

namespace heardof::testing {

struct DeployedSample {
  std::string text;
  int n = 2;
  int rounds = 1;
};

class DeployedGenerator {
 public:
  explicit DeployedGenerator(unsigned own_seed) : dice_(own_seed) {}

  /// Only rules that compare sizes with thresholds, on predicates that name no process.
  bool only_counts = false;

  /// A claim at a size that can usually be enumerated.
  DeployedSample next();
  std::string claim(int n);
  /// Empty, or " with ...".
  std::string settings();
  std::string predicate(int n);
  /// A condition that looks at most one round ahead.
  std::string near_condition(int n);

 private:
  std::string rule(int n);
  std::string pick(const std::vector<const char*>& counting, const std::vector<const char*>& others, int n);
  bool one_in(int cases) { return dice_.between(1, cases) == 1; }

  Generator dice_;
};

}  // namespace heardof::testing
