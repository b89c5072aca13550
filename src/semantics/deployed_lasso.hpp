// Checking that the last piece of an execution can be repeated for ever.
#pragma once

#include "semantics/counterexample.hpp"
#include "semantics/deployed_system.hpp"

namespace heardof {

/// Throws Rejected unless the events from `loop` on, repeated with their rounds shifted, make a fair execution on a
/// collection of the predicate in which the blocked processes never move. The collection goes on by repeating its last
/// rounds. Returns whether an oracle's word was taken.
bool replay_lasso(const Stall& stall, const Term& predicate, const Rule& rule, const Allowance& allowance,
                  Definitions& definitions);

}  // namespace heardof
