// The ways of deciding what an algorithm keeps.
#pragma once

#include "driver/algorithm_method.hpp"

namespace heardof {

RunMethodMaker inferred_invariant_method;
RunMethodMaker fixed_point_method;
/// The same with little patience, so that a few states do not wait for a long search for an invariant.
RunMethodMaker small_fixed_point_method;
/// The next two, by turns.
RunMethodMaker rivals_method;
RunMethodMaker counted_rounds_method;
RunMethodMaker unrolled_rounds_method;

/// Whether the bound is so far off that a proof for all rounds is worth trying.
bool is_far(const RunGoal& goal, const Context& context);

}  // namespace heardof
