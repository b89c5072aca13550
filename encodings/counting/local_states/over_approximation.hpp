// The instances of n and the parameters at which an algorithm may break its condition.
#pragma once

#include "encodings/counting/sizes.hpp"
#include "terms/algorithm.hpp"

namespace heardof {

/// For the statement of a Family. `rounds` may be `all_rounds`. Throws Uncountable and GaveUp.
OverApproximation over_approximate(const Invariance& claim, Round rounds, const Sizes& sizes);

}  // namespace heardof
