// The four kinds of counterexample.
#pragma once

#include <optional>

#include "model/collection.hpp"

namespace heardof {

/// An execution after which the blocked processes wait for ever.
struct Stall {
  Execution execution;
  ProcessSet blocked;
  /// Which of the claim's validity obligations it refutes.
  int obligation = 0;
};

/// An execution whose heard-of collection is in one side of an inclusion and not in the other.
struct BadExecution {
  Execution execution;
  Collection heard_of;
};

/// What `process` gets in `round` (or up to it), no collection gives to `other_process` in `other_round`.
struct Asymmetry {
  Process process;
  Round round = 1;
  Process other_process;
  Round other_round = 1;
};

struct BadCollection {
  Collection collection;
  std::optional<Asymmetry> asymmetry;
};

/// A state that one strategy accepts and another rejects, or that a strategy accepts while it rejects `other`.
struct BadState {
  State state;
  std::optional<State> other;
};

struct Counterexample {
  std::variant<Stall, BadExecution, BadCollection, BadState> evidence;
  /// The least bound at which the claim fails.
  Round round = 1;
  /// For `==`: it is the right side that has something which the left side lacks.
  bool reversed = false;
  /// No lost message could be restored.
  bool minimal = true;
};

}  // namespace heardof
