// Proving a Deployment for all rounds.
#pragma once

#include "engines/deployed/search.hpp"

namespace heardof::unrolling {

/// Whether no correct process is ever left behind, which rules out a deadlock too. `false` says nothing. The heard-of
/// predicates in the claim must exist in all rounds.
bool no_straggler_in_any_round(StallSearch& search);

}  // namespace heardof::unrolling
