// Running an execution event by event against the definitions.
#pragma once

#include "semantics/definitions.hpp"

namespace heardof {

/// A counterexample is not what it claims to be. The message says why.
class Rejected : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The processes of an execution in progress. It checks that each event is possible, whatever the strategy.
class System {
 public:
  explicit System(const Collection& delivered);
  void apply(const Event& event);
  [[nodiscard]] const State& state(Process p) const { return states_[p.index()]; }
  /// The heard-of collection of the rounds that every process has left.
  [[nodiscard]] Collection heard_of() const;
  /// The messages to p that have been sent, are not lost, and have not arrived.
  [[nodiscard]] std::vector<Deliver> in_transit(Process p) const;

 private:
  const Collection& delivered_;
  std::vector<State> states_;
  Collection heard_of_;
};

struct RunEnd {
  std::vector<State> states;
  Collection heard_of;
};

/// Throws Rejected unless this is an execution of the strategy on a collection of the predicate.
RunEnd run(const Execution& execution, const Term& strategy, const Term& predicate, Definitions& definitions);

/// Appends the delivery of every message in transit.
void flush(Execution& execution);

}  // namespace heardof
