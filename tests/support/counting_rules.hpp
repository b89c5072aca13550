// Random deployed claims that counting can express, at any size, with thresholds and budgets on their edges.
#pragma once

#include "support/generator.hpp"

namespace heardof::testing {

class CountingRules {
 public:
  explicit CountingRules(unsigned own_seed) : dice_(own_seed) {}

  /// The rule and the product may change their ways in a round up to this one.
  int latest = 3;
  /// No threshold is 0 or above n, and no rule or product is unusual.
  bool tame = false;

  int between(int least, int most) { return dice_.between(least, most); }
  /// Its numbers are written in terms of n, so it means something at every size.
  std::string claim();

 private:
  std::string pick(const std::vector<const char*>& usual, const std::vector<const char*>& unusual = {});
  bool one_in(int cases) { return between(1, cases) == 1; }

  Generator dice_;
};

}  // namespace heardof::testing
