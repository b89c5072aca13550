#include "encodings/counting/local_states/search.hpp"

#include <algorithm>

namespace heardof::local_states {

RoundSearch::RoundSearch(CounterAbstraction& abstraction, const Formula& assumed, bool forgets)
    : abstraction_(abstraction),
      forgets_(forgets),
      solver_(abstraction.setting().sizes.session, "counted rounds"),
      stages_{abstraction.start()} {
  solver_.require(assumed);
  for (const Formula& fact : stages_.back().facts) solver_.require(fact);
}

const Stage& RoundSearch::extend() {
  stages_.push_back(abstraction_.next(stages_, forgets_));
  for (const Formula& fact : stages_.back().facts) solver_.require(fact);
  return stages_.back();
}

std::optional<z3::model> RoundSearch::find(const Formula& formula) {
  return formula.is_false() ? std::nullopt : solver_.solve(both(abstraction_.scope(), formula));
}

// `undefined` can be true of a run that has no run-time error, so its negation is not a fact.
void RoundSearch::pass() { solver_.require(negated(either(stages_.back().stuck, stages_.back().broken))); }

bool RoundSearch::has_forgotten() const {
  return std::adjacent_find(stages_.begin(), stages_.end(), [](const Stage& before, const Stage& after) {
           const Names& had = before.hearings.names;
           return !std::includes(after.hearings.names.begin(), after.hearings.names.end(), had.begin(), had.end());
         }) != stages_.end();
}

}  // namespace heardof::local_states
