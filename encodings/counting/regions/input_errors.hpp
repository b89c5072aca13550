// The instances at which a claim is an input error, as src/engines/input_checks/claims.cpp finds them one size at a
// time.
#pragma once

#include "encodings/counting/sizes.hpp"
#include "terms/term.hpp"

namespace heardof::regions {

/// True, for some values of its own unknowns, at each instance at which a condition can have a run-time error or a
/// predicate or a union is empty. It is the constant `false` if there is none. Throws Uncountable and GaveUp.
z3::expr possible_errors(const Claim& claim, const Sizes& sizes);

/// Whether a condition is shown to be true in every round, at every instance, where everything arrives.
bool true_of_total(const Expr& condition, const Sizes& sizes);

}  // namespace heardof::regions
