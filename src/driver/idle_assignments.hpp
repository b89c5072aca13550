// An algorithm that never does anything keeps every condition, so a result names the assignments that no run reaches.
#pragma once

#include "engines/engine.hpp"

namespace heardof {

/// A note for each one that is cheap to find. `prover` has proved that the algorithm keeps its condition.
std::vector<std::string> idle_assignments(const Algorithm& algorithm, Engine& prover, bool for_ever, Session& session);

}  // namespace heardof
