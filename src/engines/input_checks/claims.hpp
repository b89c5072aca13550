// The input errors that take a solver, or a bound, to find.
#pragma once

#include "engines/context.hpp"

namespace heardof {

/// Throws InputError if, within this bound, which may be `all_rounds`, a condition can have a run-time error or is past
/// a limit, or the encoding cannot serve the claim; or if a predicate or a union in it is empty.
void check_well_formed(const Claim& claim, Round bound, const Context& context);

}  // namespace heardof
