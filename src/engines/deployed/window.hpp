// Proving a Deployment for all rounds.
#pragma once

#include "engines/deployed/search.hpp"

namespace heardof::unrolling {

/// If no correct process is ever left behind, which rules out a deadlock too: the rounds of the window that shows it.
/// An empty result says nothing. The heard-of predicates in the claim must exist in all rounds.
std::optional<Round> rounds_without_a_straggler(StallSearch& search);

}  // namespace heardof::unrolling
