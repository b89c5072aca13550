#include "driver/algorithm_methods/methods.hpp"

namespace heardof {

bool is_far(const RunGoal& goal, const Context& context) {
  constexpr Round near = 3;
  return goal.bound == every_bound ||
         (context.techniques.thresholds && goal.bound > near * first_rounds(*goal.claim.algorithm));
}

std::vector<std::unique_ptr<RunMethod>> methods_for(const RunGoal& goal, const Context& context) {
  std::vector<std::unique_ptr<RunMethod>> methods;
  for (RunMethodMaker* make :
       {small_fixed_point_method, inferred_invariant_method, fixed_point_method, rivals_method}) {
    if (auto method = make(goal, context)) methods.push_back(std::move(method));
  }
  return methods;
}

}  // namespace heardof
