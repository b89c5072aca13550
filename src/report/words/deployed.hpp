// A stall of a Deployment in words.
#pragma once

#include "report/words/faults.hpp"
#include "semantics/counterexample.hpp"
#include "terms/deployment.hpp"

namespace heardof {

/// The faults, what else happens on the way, and why each of the blocked processes cannot move.
Lines deployed_lines(const Deployment& claim, const Stall& stall, Quoter& quoter, Definitions& definitions);

}  // namespace heardof
