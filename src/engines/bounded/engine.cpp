// Bounded model checking: one query for each of the first rounds, and then one for a range of rounds where the goal
// allows that. Rounds are taken in order and a range is narrowed by halving, so the first failure is the least.
#include <fmt/format.h>

#include <utility>

#include "analysis/open_instances.hpp"
#include "engines/bounded/probe.hpp"
#include "engines/encoding_choice.hpp"
#include "engines/evidence/shrink.hpp"
#include "engines/registry.hpp"

namespace heardof {
namespace {

class Bounded : public Engine {
 public:
  explicit Bounded(const Context& context) : context_(context) {}

  Outcome attempt(const Goal& goal, Round to) override {
    if (goal.checked >= to) return Waiting{};
    if (!std::exchange(started_, true) && context_.may_count() && !goal.derived() &&
        too_large_for_clauses(goal.claim(), context_.n))
      return Exhausted{
          "counting does not decide the claim, and as clauses it is past the limit on the size of a formula"};
    if (goal.checked == 0) refuse_if_too_large(goal);
    const Round first = goal.checked + 1;
    const bool range = first > rounds_one_by_one && takes_ranges(goal.claim(), context_);
    const Round last = range ? std::max(first, std::min(to, goal.expected.value_or(to))) : first;
    std::optional<Failure> failure;
    within_limit_on_instances(goal, [&] { failure = probe(goal.claim(), first, last, context_); });
    if (failure) return refuted_by(narrow(goal.claim(), std::move(*failure), first), goal, context_);
    return Proved{last};
  }

 private:
  // An inclusion in a predicate that links its rounds has a variable for every message.
  void refuse_if_too_large(const Goal& goal) const {
    const Integer messages = Integer{context_.n} * context_.n * goal.bound;
    if (goal.derived() || goal.bound == every_bound || goal.expected || messages <= limits::formula_size ||
        goal.claim().left->strategy() || !takes_ranges(goal.claim(), context_))
      return;
    throw InputError(Code::Limit,
                     fmt::format("this inclusion is about {} messages, past the limit of {} on the size of a formula",
                                 messages, limits::formula_size),
                     goal.claim().where);
  }

  // Where a union will have too many instances before the bound, the search can only end in a failure or a refusal. So
  // after the first rounds it gets a moment for the former.
  void within_limit_on_instances(const Goal& goal, const std::function<void()>& search) {
    constexpr Work moment = 500 * thousand;
    const Round end = std::min(goal.bound, goal.expected.value_or(goal.bound));
    for (const Term& side : {goal.claim().left, goal.claim().right}) {
      if (goal.derived() || end == every_bound || goal.checked < rounds_one_by_one || !side ||
          within_instance_limit(side, end, context_.n))
        continue;
      if (!doomed_since_) doomed_since_ = context_.session.spent();
      if (context_.session.within(*doomed_since_ + moment - context_.session.spent(), search)) return;
      throw InputError(
          Code::Limit,
          fmt::format(
              "over {} rounds a union in this is past the limit of {} instances; the claim holds up to round {}", end,
              limits::union_instances, goal.checked),
          side->where);
    }
    search();
  }

  [[nodiscard]] Failure narrow(const Claim& goal, Failure failure, Round first) const {
    for (bool complete = first == failure.round; !complete;) {
      const Round middle = (first + failure.round) / 2;
      if (auto earlier = probe(goal, first, middle, context_)) {
        failure = std::move(*earlier);
        complete = first == middle;
      } else if ((first = middle + 1) > failure.round) {
        throw InternalError("a failure in a range of rounds is in none of them");
      }
    }
    return failure;
  }

  const Context& context_;
  bool started_ = false;
  std::optional<Work> doomed_since_;
};

}  // namespace

std::unique_ptr<Engine> bounded_engine(const Goal& /*goal*/, const Context& context) {
  return std::make_unique<Bounded>(context);
}

}  // namespace heardof
