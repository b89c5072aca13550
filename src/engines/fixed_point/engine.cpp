// Explicit-state model checking, as an engine. It explores a simpler predicate that contains the claim's, called its
// network (simplify/network.hpp). So no run of the predicate is bad earlier than the first bad run of the network, and
// that run is a counterexample if the predicate has its collection.
#include <fmt/format.h>

#include "engines/evidence/bad_run.hpp"
#include "engines/fixed_point/exploration.hpp"
#include "engines/registry.hpp"

namespace heardof {
namespace {

class FixedPoint : public Engine {
 public:
  explicit FixedPoint(const Context& context) : context_(context) {}

  [[nodiscard]] Work budget() const override { return 100 * thousand; }
  [[nodiscard]] std::optional<Round> expects() const override {
    return real_ ? std::optional(space_->bad->rounds()) : std::nullopt;
  }

  Outcome attempt(const Goal& goal, Round to) override {
    if (!space_) {
      if (!goal.ripe()) return Waiting{};
      space_ = explore_states(goal.invariance(), context_.n, context_.session);
      real_ =
          space_->bad && space_->bad->rounds() <= goal.bound && is_bad_run(goal.invariance(), *space_->bad, context_);
    }
    if (!space_->obstacle.empty()) return Exhausted{space_->obstacle};
    if (!space_->bad) {
      return Proved{every_bound,
                    {fmt::format("fixed point: all {} reachable states are safe", space_->states), "fixed point", 0,
                     static_cast<Integer>(space_->states)}};
    }
    const Round failing = space_->bad->rounds();
    if (failing - 1 > goal.checked) return Proved{failing - 1};
    if (!real_) return Exhausted{"a wider predicate that stands in for this one has a bad run"};
    return failing <= to ? Outcome(refuted_by(*space_->bad, goal, context_)) : Waiting{};
  }

  bool may_reach(const Step& assignment) override { return space_->reached.contains(&assignment); }

 private:
  const Context& context_;
  std::optional<StateSpace> space_;
  /// The bad run is one of the predicate.
  bool real_ = false;
};

}  // namespace

std::unique_ptr<Engine> fixed_point_engine(const Goal& goal, const Context& context) {
  const bool applies = goal.far(context.techniques.thresholds) && context.n <= most_explored_processes;
  return applies ? std::make_unique<FixedPoint>(context) : nullptr;
}

}  // namespace heardof
