// A specification into statements, for one choice of sizes and constants.
#pragma once

#include "language/names.hpp"
#include "terms/statement.hpp"

namespace heardof {

/// What the command line sets. It overrides the specification.
struct Overrides {
  /// May be `all_processes`.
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
  /// A Family wherever n or a parameter ranges.
  std::variant<Statement, Family> content;
};

struct Elaborated {
  /// May be `all_processes`.
  int processes = 0;
  /// Empty if neither the specification nor the overrides give one.
  std::optional<Round> rounds;
  std::vector<Check> checks;
  /// For each fragment that is a predicate: the claim that it is Defined.
  std::vector<Check> terms;
  std::vector<Warning> warnings;
  /// If nothing ranges and an assumption is false: the error for a run in which that is so at every size. There are
  /// then no checks.
  std::optional<InputError> excluded;
};

Elaborated elaborate(const Specification& specification, const Overrides& overrides);

}  // namespace heardof
