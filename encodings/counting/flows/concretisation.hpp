// Concretisation: from the counts in a solution of a counter system to a path through the rounds for each process.
#pragma once

#include "encodings/counting/flows/counter_system.hpp"

namespace heardof::flows {

enum class FinalState { GoesOn, Waits, Halts, Byzantine };

struct ConcreteProcess {
  FinalState end = FinalState::GoesOn;
  /// The rounds that it enters. A last round past the window stands for any such round.
  std::vector<Round> path{1};
  bool restarts = false;
  /// It should lag, so that its buffer drops messages of this round. 0 for none.
  Round drops = 0;
  /// The round in which it crashes.
  Round crash = far;
};

/// One path for each process. The window starts at round 1. What the numbers leave open is settled by `variant`.
std::vector<ConcreteProcess> concretise(const CounterSystem& counters, const z3::model& model, unsigned variant);

}  // namespace heardof::flows
