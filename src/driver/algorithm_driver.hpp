// Deciding whether an algorithm keeps a condition.
#pragma once

#include "driver/claim_driver.hpp"
#include "encodings/counting/sizes.hpp"
#include "terms/algorithm.hpp"

namespace heardof {

/// Throws InputError and InternalError. A counterexample in the result has been replayed.
Decision decide(const Invariance& claim, const Request& request, const Context& context);

/// For the statement of a Family. `rounds` may be `all_rounds`. Throws Uncountable and GaveUp.
Suspects suspects_of(const Invariance& claim, Round rounds, const Sizes& sizes);

}  // namespace heardof
