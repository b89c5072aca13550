// The states are listed on a network that holds every collection of the predicate. So no run of the predicate is bad
// before the first of the network, and that one counts if the predicate has its collection.
#include <fmt/core.h>

#include <utility>

#include "algorithms/exploration.hpp"
#include "algorithms/methods/methods.hpp"

namespace heardof {
namespace {

class FixedPoint : public RunMethod {
 public:
  explicit FixedPoint(const Context& context) : context_(context) {}

  RunFinding attempt(const RunGoal& goal) override {
    constexpr Integer steps_for_a_proof = 6'000'000;
    constexpr Integer steps_for_a_shortcut = 100'000;
    if (goal.checked < first_rounds(*goal.claim.algorithm) || std::exchange(tried_, true)) return Declined{};
    space_ = explore_states(goal.claim, context_, goal.bound == every_bound ? steps_for_a_proof : steps_for_a_shortcut);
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
  bool tried_ = false;
  StateSpace space_;
};

}  // namespace

std::unique_ptr<RunMethod> fixed_point_method(const RunGoal& goal, const Context& context) {
  const bool applies = is_far(goal, context) && context.n <= most_explored_processes && !must_count(context);
  return applies ? std::make_unique<FixedPoint>(context) : nullptr;
}

}  // namespace heardof
