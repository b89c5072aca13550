// Random algorithms and claims about them, as source text.
#pragma once

#include "support/generator.hpp"

namespace heardof::testing {

class AlgorithmGenerator {
 public:
  explicit AlgorithmGenerator(unsigned own_seed) : predicates(own_seed) {}

  /// Draws the numbers, and the predicates that are not from a template.
  Generator predicates;

  /// Leaves out what needs n to be known.
  bool any_size = false;

  /// An algorithm with two or three variables, and one check.
  std::string specification(int n);

 private:
  /// A template that starts with ? is likely to be an input error, one with ! needs n, and one with + uses the third
  /// variable. $s is a statement, $c a condition, $v a value, $S a set of them, $H a set of senders, $k a threshold and
  /// $p a process; $C is a condition to keep, and $G one on the graph.
  std::string pick(char kind, int depth);
  std::string fill(std::string_view text, int depth);

  bool third_ = false;
};

}  // namespace heardof::testing
