// The states are listed on a network that holds every collection of the predicate. So no run of the predicate is bad
// before the first of the network, and that one counts if the predicate has its collection.
#include <fmt/format.h>

#include <utility>

#include "driver/algorithm_methods/methods.hpp"
#include "engines/fixed_point/exploration.hpp"

namespace heardof {
namespace {

constexpr Integer steps_for_a_proof = 6'000'000;
constexpr Integer steps_for_a_shortcut = 100'000;

bool can_list_states(const RunGoal& goal, const Context& context) {
  return is_far(goal, context) && context.n <= most_explored_processes && !must_count(context);
}

class FixedPoint : public RunMethod {
 public:
  FixedPoint(const Context& context, Integer steps) : context_(context), steps_(steps) {}

  RunFinding attempt(const RunGoal& goal) override {
    if (goal.checked < first_rounds(*goal.claim.algorithm) || std::exchange(tried_, true)) return Declined{};
    space_ = explore_states(goal.claim, context_, steps_);
    if (!space_.obstacle.empty()) return Declined{};
    if (!space_.bad)
      return Proved{every_bound, fmt::format("fixed point: all {} reachable states are safe", space_.states)};
    const Trace& trace = *space_.bad;
    if (trace.rounds() <= goal.bound && is_bad_run(goal.claim, trace, context_)) return trace;
    space_.obstacle = "a wider predicate that stands in for this one has a bad run";
    return trace.rounds() - 1 > goal.checked ? RunFinding(Proved{trace.rounds() - 1}) : Declined{};
  }

  bool may_reach(const Step& assignment) override { return space_.reached.contains(&assignment); }
  [[nodiscard]] std::string obstacle() const override { return space_.obstacle; }

 private:
  const Context& context_;
  Integer steps_;
  bool tried_ = false;
  StateSpace space_;
};

}  // namespace

std::unique_ptr<RunMethod> fixed_point_method(const RunGoal& goal, const Context& context) {
  const bool applies = goal.bound == every_bound && can_list_states(goal, context);
  return applies ? std::make_unique<FixedPoint>(context, steps_for_a_proof) : nullptr;
}

std::unique_ptr<RunMethod> small_fixed_point_method(const RunGoal& goal, const Context& context) {
  return can_list_states(goal, context) ? std::make_unique<FixedPoint>(context, steps_for_a_shortcut) : nullptr;
}

}  // namespace heardof
