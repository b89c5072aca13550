// What becomes of the processes that are not blocked after a stall without settings: how far they get, and if all stop.
#pragma once

#include "report/scenario.hpp"

namespace heardof {

struct Aftermath {
  /// The round that each process gets to.
  std::vector<Round> rounds;
  /// No process ever moves again. Otherwise the execution was not followed to an end.
  bool stopped = false;
};

/// Follows one fair continuation of the stall for a few rounds, with no more faults than the predicate makes necessary
/// for the ones so far. `rounds` are those of the processes at the end of the stall.
Aftermath aftermath_of(const Scenario& stall, std::vector<Round> rounds, Definitions& definitions);

}  // namespace heardof
