// What becomes of the other processes after a stall.
#pragma once

#include "semantics/replay.hpp"

namespace heardof {

struct Aftermath {
  /// The round that each process gets to.
  std::vector<Round> rounds;
  /// No process ever moves again. Otherwise the execution was not followed to an end.
  bool stopped = false;
};

/// Follows one fair continuation of the stall for a few rounds, with no more faults than the predicate makes necessary
/// for the ones so far. `states` are those at the end of the stall.
Aftermath aftermath_of(const Stall& stall, const std::vector<State>& states, const Obligation& obligation,
                       Definitions& definitions);

}  // namespace heardof
