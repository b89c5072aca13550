// Syntax into terms, for one size of system and one choice of constants.
#pragma once

#include "language/names.hpp"

namespace heardof {

/// What the command line sets. It overrides the specification.
struct Overrides {
  std::optional<int> processes;
  std::optional<Round> rounds;
  /// Each value is the text of a constant expression.
  std::map<std::string, std::string> constants;
};

struct Check {
  std::string name;
  /// The claim as it was written.
  std::string text;
  bool negated = false;
  Claim claim;
};

struct Elaborated {
  int processes = 0;
  /// Empty if neither the specification nor the overrides give one.
  std::optional<Round> rounds;
  std::vector<Check> checks;
  std::vector<Term> terms;
  std::vector<Warning> warnings;
};

Elaborated elaborate(const Specification& specification, const Overrides& overrides);

}  // namespace heardof
