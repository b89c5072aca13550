// One round of one process, as a transition between finitely many latches.
#pragma once

#include "encodings/boolean/problem.hpp"

namespace heardof {

struct Transition {
  /// The latches after the round. Before round 1 all are false.
  Lits next;
  /// For each latch, the sender that it is about, if any.
  std::vector<std::optional<Process>> about;
  /// Can be true if the history so far is a prefix of the predicate.
  Lit delivered;
  /// True only if the strategy accepts the history so far. It may hold Exists nodes.
  Lit accepted;
};

/// Makes new variables for what is heard in the round and for the predicate's choices. `latch` gives the value of each
/// latch before the round. What has no finite form is replaced soundly: by anything in the predicate, and by nothing in
/// the strategy.
Transition transition(Problem& problem, const Term& strategy, const Term& predicate, Process self,
                      const std::function<Lit(std::size_t)>& latch);

}  // namespace heardof
