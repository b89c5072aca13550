// The execution in a counterexample, with what it is an execution of.
#pragma once

#include "semantics/counterexample.hpp"
#include "terms/statement.hpp"

namespace heardof {

/// It points into the statement and the counterexample.
struct Scenario {
  const Execution& execution;
  Term strategy;
  Term predicate;
  /// Null unless the execution follows the settings of a Deployment.
  const Deployment* deployment = nullptr;
  ProcessSet blocked{};
  ProcessSet byzantine{};
  bool deadlock = false;
  std::optional<std::size_t> loop{};

  [[nodiscard]] int n() const { return execution.delivered.width(); }
};

/// Empty for the kinds of counterexample that have no execution.
std::optional<Scenario> scenario_of(const Statement& statement, const Counterexample& counterexample);

/// The process whose state an event changes.
Process affected_by(const Event& event);

}  // namespace heardof
