// A completeness threshold (Kroening and Strichman, 2003) applies where a failure in round r depends only on a window
// of rounds around r. Once the windows of both sides repeat with period p, a failure at r + p gives one at r.
#include <fmt/format.h>

#include "analysis/repeating_rounds.hpp"
#include "engines/bounded/probe.hpp"
#include "engines/registry.hpp"
#include "engines/thresholds.hpp"

namespace heardof {
namespace {

std::optional<Cycle> cycle_of_side(const Term& term, Round width, int n) {
  if (!term->strategy()) return cycle_of(term, width, n);
  const auto window = window_of(term, n);
  return window ? std::optional(window->cycle) : std::nullopt;
}

class Threshold : public Engine {
 public:
  explicit Threshold(Round threshold) : threshold_(threshold) {}

  Outcome attempt(const Goal& goal, Round /*to*/) override {
    if (goal.checked < threshold_) return Waiting{};
    return proved_by_threshold(threshold_);
  }
  [[nodiscard]] std::optional<Round> expects() const override { return threshold_; }

 private:
  Round threshold_;
};

}  // namespace

std::optional<Round> completeness_threshold(const Claim& goal, int n) {
  Round width = 1;
  if (goal.relation == Relation::Valid) {
    const auto window = window_of(goal.left, n);
    if (!window) return std::nullopt;
    width = horizon(window->depth + 1, goal.left->lookahead, n);
  } else if (goal.relation == Relation::Symmetric || goal.relation == Relation::RoundSymmetric ||
             (goal.relation == Relation::Included && !goal.left->strategy() && !round_by_round(goal.right))) {
    return std::nullopt;
  }
  const auto left = cycle_of_side(goal.left, width, n);
  const auto right = goal.right ? cycle_of_side(goal.right, width, n) : left;
  if (!left || !right || (*left & *right).last() > limits::rounds) return std::nullopt;
  return static_cast<Round>((*left & *right).last());
}

Proved proved_by_threshold(Round threshold) {
  return {every_bound,
          {fmt::format("threshold: every round is like one up to round {}", threshold), "threshold", threshold}};
}

// It does not take look-ahead, under which whether a stall can be reached depends on all rounds before it.
std::unique_ptr<Engine> threshold_engine(const Goal& goal, const Context& context) {
  if (!context.techniques.thresholds && goal.bound != every_bound) return nullptr;
  const auto threshold = completeness_threshold(goal.claim(), context.n);
  return threshold ? std::make_unique<Threshold>(*threshold) : nullptr;
}

}  // namespace heardof
