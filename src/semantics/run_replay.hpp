// Checking a run of an algorithm with plain code.
#pragma once

#include "semantics/interpreter.hpp"
#include "semantics/replay.hpp"

namespace heardof {

/// As `replay` on a Claim. A stall of a heard-of predicate inside the predicate counts too. To evaluate parts of the
/// condition on a run that has been replayed, see RunScenes.
bool replay(const Invariance& claim, const Counterexample& counterexample, Definitions& definitions);

}  // namespace heardof
