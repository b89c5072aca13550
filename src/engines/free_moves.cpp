// An over-approximation for strategies that look ahead: processes may reach any round, whether or not the strategy
// allows their moves. That can only add stalls, and leaves no order of moves to find. A stall then depends on one
// window of rounds only, so a completeness threshold (thresholds.hpp) applies if no round up to it has such a stall.
#include "engines/bounded/stalls.hpp"
#include "engines/registry.hpp"
#include "engines/thresholds.hpp"

namespace heardof {
namespace {

class FreeMoves : public Engine {
 public:
  FreeMoves(std::optional<Round> threshold, const Context& context) : threshold_(threshold), context_(context) {}

  Outcome attempt(const Goal& goal, Round to) override {
    if (threshold_ && goal.checked >= *threshold_ && passed_ == goal.checked) return proved_by_threshold(*threshold_);
    if (goal.checked >= to || goal.checked < tried_) return Waiting{};
    tried_ = goal.checked + 1;
    const bool passes = cannot_stall(goal.claim(), tried_, context_);
    if (passes && passed_ == goal.checked) ++passed_;
    if (passed_ != tried_) threshold_.reset();
    return passes ? Outcome(Proved{tried_}) : Waiting{};
  }
  [[nodiscard]] Work budget() const override { return 8 * million; }
  [[nodiscard]] std::optional<Round> expects() const override { return threshold_; }

 private:
  std::optional<Round> threshold_;
  const Context& context_;
  Round tried_ = 0;
  /// Every round up to this one has passed.
  Round passed_ = 0;
};

}  // namespace

std::unique_ptr<Engine> free_moves_engine(const Goal& goal, const Context& context) {
  if (goal.claim().left->lookahead == 0 || !context.techniques.lemmas) return nullptr;
  const bool repeats = context.techniques.thresholds || goal.bound == every_bound;
  return std::make_unique<FreeMoves>(repeats ? completeness_threshold(goal.claim(), context.n) : std::nullopt, context);
}

}  // namespace heardof
