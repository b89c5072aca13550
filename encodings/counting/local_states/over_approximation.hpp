// What an algorithm keeps, for every size at once.
#pragma once

#include "encodings/counting/sizes.hpp"
#include "terms/algorithm.hpp"

namespace heardof {

/// For the statement of a Family. `rounds` may be `all_rounds`. Throws Uncountable and GaveUp.
OverApproximation over_approximate(const Invariance& claim, Round rounds, const Sizes& sizes);

}  // namespace heardof
