// Deployed rules that only count, in linear arithmetic.
#pragma once

#include "encodings/counting/sizes.hpp"
#include "semantics/counterexample.hpp"
#include "semantics/definitions.hpp"
#include "terms/deployment.hpp"

namespace heardof {

struct Counted {
  /// The claim holds up to this bound.
  Round reached = 0;
  /// If found, a stall that refutes it at the next bound. The definitions have accepted it.
  std::optional<Stall> stall;
  /// Asked about all rounds, it holds in all of them. `reached` is then limits::rounds.
  bool for_ever = false;
};

/// Goes as far towards `bound`, which may be `all_rounds`, as counting can. The claim must not be an input error.
/// Throws Uncountable if it cannot express the claim, and GaveUp.
Counted count_deployment(const Deployment& claim, Round bound, const Sizes& sizes, Definitions& definitions);

/// Whether no round, however late, has an empty product or a jump to infinitely many rounds. `false` says nothing.
/// Throws Uncountable and GaveUp.
bool well_formed_throughout(const Deployment& claim, const Sizes& sizes);

/// For the statement of a Family. `rounds` may be `all_rounds`. Throws Uncountable and GaveUp.
OverApproximation over_approximate(const Deployment& claim, Round rounds, const Sizes& sizes);

}  // namespace heardof
