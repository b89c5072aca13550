// Deployed rules that only count, in linear arithmetic.
#pragma once

#include "check/context.hpp"
#include "encodings/counting/sizes.hpp"
#include "model/counterexample.hpp"
#include "terms/deployment.hpp"

namespace heardof {

struct Counted {
  /// The claim holds up to this bound.
  Round reached = 0;
  /// If found, a stall that refutes it at the next bound. It has not been replayed.
  std::optional<Stall> stall;
};

/// Goes as far towards `bound` as counting can. Throws Uncountable if it cannot express the claim, and GaveUp.
Counted count_deployment(const Deployment& claim, Round bound, const Context& context);

/// For the statement of a Family. `rounds` may be `all_rounds`. Throws Uncountable and GaveUp.
Suspects suspects_of(const Deployment& claim, Round rounds, const Sizes& sizes);

}  // namespace heardof
