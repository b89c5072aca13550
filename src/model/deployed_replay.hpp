// Checking a stall of a Deployment against the definitions.
#pragma once

#include "model/replay.hpp"
#include "terms/deployment.hpp"

namespace heardof {

/// As `replay` on a Claim. A stall of a heard-of predicate inside the predicate counts too.
bool replay(const Deployment& claim, const Counterexample& counterexample, Definitions& definitions);

}  // namespace heardof
