// Making a stall of a Deployment small.
#pragma once

#include "engines/deployed/search.hpp"

namespace heardof::unrolling {

/// Byzantine processes, halts, restarts, and messages that are sent and lost.
int faults_of(const Stall& stall, const Allowance& allowance);

/// Replaces the stall with one of its plot that has the fewest faults, and then the fewest events, as far as a short
/// time allows. Returns whether the faults are known to be fewest.
bool make_least(Found& found, const StallSearch& search);

}  // namespace heardof::unrolling
