// Claims about strategies and predicates, for every size at once.
#pragma once

#include "encodings/counting/sizes.hpp"
#include "terms/term.hpp"

namespace heardof {

/// For the statement of a Family. `rounds` may be `all_rounds`. Throws Uncountable and GaveUp.
OverApproximation over_approximate(const Claim& claim, Round rounds, const Sizes& sizes);

}  // namespace heardof
