// Counting decides a goal in linear arithmetic, with a formula whose size does not depend on n: see encodings/counting.
// First the round is an unknown, and one formula covers all rounds. Where that leaves a round in doubt, the rounds up
// to it are written out. A model of a formula that is not exact counts only if the clause encoding agrees on its
// numbers.
#include <fmt/format.h>

#include "encodings/counting/regions/rules.hpp"
#include "engines/encoding_choice.hpp"
#include "engines/evidence/shrink.hpp"
#include "engines/regions/evidence.hpp"
#include "engines/registry.hpp"

namespace heardof {
namespace {

class Counting : public Engine {
 public:
  Counting(const Context& context, bool alone, Work budget) : context_(context), alone_(alone), budget_(budget) {}

  Outcome attempt(const Goal& goal, Round to) override try {
    return count(goal, to);
  } catch (const Uncountable& error) {
    if (!alone_ || context_.must_count()) throw;
    const std::string why = fmt::format(
        "as clauses this is past the limit on the size of a formula, and the counting encoding cannot express {}",
        error.what());
    if (goal.bound == every_bound && goal.checked > 0) return Exhausted{why};
    throw InputError(Code::Limit, why, error.where().known() ? error.where() : goal.claim().where);
  } catch (const InputError&) {
    // A model is checked in clauses, whose limits need not stop the other engines.
    if (alone_) throw;
    return Exhausted{};
  }

  [[nodiscard]] Work budget() const override { return budget_; }
  [[nodiscard]] std::optional<Round> expects() const override {
    return model_ && !window_->obstacle() ? std::optional(doubtful_) : std::nullopt;
  }

 private:
  Outcome count(const Goal& goal, Round to) {
    if (!sizes_) {
      sizes_.emplace(Sizes::fixed(context_.session, context_.n));
      claim_ = {goal.claim().relation, regions::normal_form(goal.claim().left, *sizes_),
                regions::normal_form(goal.claim().right, *sizes_), goal.claim().where};
      if (regions::holds_by_budget(claim_, *sizes_)) return proved(every_bound);
      try {
        window_ = regions::CountingQuery::of(claim_, std::nullopt, *sizes_);
      } catch (const Uncountable&) {
        window_.reset();
      }
    }
    const Round round = goal.checked + 1;
    if (window_ && doubtful_ < round) find_doubtful_round(round, goal.bound);
    if (window_ && doubtful_ > round) return proved(doubtful_ - 1);
    if (round > to) return Waiting{};
    if (window_) {
      if (auto failure = failure_from(*window_, *model_, goal.claim(), context_))
        return refuted_by(std::move(*failure), goal, context_);
    }
    // Late messages link every round to every other, which clauses bear better.
    const auto late = [](const TermNode& t) { return t.form == Form::HeardOf; };
    if (!alone_ && round > 2 && any_subterm(claim_.left, late)) return Exhausted{};
    const auto whole = regions::CountingQuery::of(claim_, round, *sizes_);
    const auto model = whole->formula().solve(context_.session.z3().bool_val(true));
    if (!model) return proved(round);
    if (auto failure = failure_from(*whole, *model, goal.claim(), context_))
      return refuted_by(std::move(*failure), goal, context_);
    throw Uncountable(*whole->obstacle());
  }

  static Outcome proved(Round up_to) {
    return Proved{up_to, {"counting: no sizes of the sets in play make a round fail", "window"}};
  }

  // The least round from `first` on in which the window has a model, or the one after the bound.
  void find_doubtful_round(Round first, Round bound) {
    const z3::expr& round = window_->round();
    const auto up_to = [&](Integer last) { return first <= round && round <= round.ctx().int_val(last); };
    model_.reset();
    auto model = window_->formula().solve(bound == every_bound ? first <= round : up_to(bound));
    Integer high = model ? value_in(*model, round) : Integer{bound} + 1;
    for (Integer low = first; model && low < high;) {
      const Integer middle = low + std::min(low - first, (high - low) / 2);
      if (auto earlier = window_->formula().solve(up_to(middle))) {
        high = value_in(*(model = std::move(earlier)), round);
      } else {
        low = middle + 1;
      }
    }
    doubtful_ = static_cast<Round>(model ? std::min<Integer>(high, every_bound) : high);
    model_ = std::move(model);
  }

  const Context& context_;
  /// No other engine can take the goal.
  bool alone_;
  Work budget_;
  std::optional<Sizes> sizes_;
  Claim claim_;
  std::unique_ptr<regions::CountingQuery> window_;
  Round doubtful_ = 0;
  std::optional<z3::model> model_;
};

}  // namespace

std::unique_ptr<Engine> regions_engine(const Goal& goal, const Context& context) {
  // With fewer processes, clauses are done before arithmetic has started.
  constexpr int fewest_processes = 9;
  const bool few = context.n < fewest_processes;
  if (!context.may_count() || (few && goal.derived() && !context.must_count())) return nullptr;
  const bool alone = context.must_count() || (!goal.derived() && too_large_for_clauses(goal.claim(), context.n));
  return std::make_unique<Counting>(context, alone,
                                    alone            ? unlimited
                                    : few            ? 0
                                    : goal.derived() ? 400 * thousand
                                                     : 1500 * thousand);
}

}  // namespace heardof
