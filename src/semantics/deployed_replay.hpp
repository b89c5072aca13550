// Checking a stall of a Deployment against the definitions.
#pragma once

#include "semantics/replay.hpp"
#include "terms/deployment.hpp"

namespace heardof {

/// The `obligation` of a stall of the Deployment itself.
int own_obligation(const Deployment& claim, int n);

/// How many rounds past its bound the claim needs the heard-of predicates in its predicate.
Round rounds_past_bound(const Deployment& claim, int n);

/// As `replay` on a Claim. A stall of a heard-of predicate inside the predicate counts too.
bool replay(const Deployment& claim, const Counterexample& counterexample, Definitions& definitions);

}  // namespace heardof
