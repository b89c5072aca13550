// Checking a run of an algorithm with plain code.
#pragma once

#include "model/replay.hpp"
#include "terms/algorithm.hpp"

namespace heardof {

/// As `replay` on a Claim. A stall of a heard-of predicate inside the predicate counts too.
bool replay(const Invariance& claim, const Counterexample& counterexample, Definitions& definitions);

}  // namespace heardof
