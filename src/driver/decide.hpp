// The three kinds of statement behind one door.
#pragma once

#include "driver/claim_driver.hpp"
#include "semantics/definitions.hpp"
#include "terms/statement.hpp"

namespace heardof {

/// Throws InputError and InternalError. A counterexample in the result has been replayed.
Decision decide_statement(const Statement& statement, const Request& request, const Context& context);

/// Throws Rejected unless the counterexample refutes the statement. Returns whether it took the solver's word for a
/// part.
bool replay_statement(const Statement& statement, const Counterexample& counterexample, Definitions& definitions);

}  // namespace heardof
