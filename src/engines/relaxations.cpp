// A relaxation is a stronger goal that is cheaper to check: the goal holds as far as the relaxation does. One that
// fails says nothing, and leaves the round to the other methods.
#include <fmt/format.h>

#include "driver/portfolio.hpp"
#include "engines/bounded/probe.hpp"
#include "engines/bounded/stalls.hpp"
#include "engines/registry.hpp"
#include "simplify/envelope.hpp"
#include "simplify/rewrite.hpp"

namespace heardof {
namespace {

std::optional<Claim> relaxation_of(const Claim& goal, bool repeating, const Context& context) {
  if (goal.relation != Relation::Included || !context.techniques.lemmas) return std::nullopt;
  Claim relaxed = goal;
  if (goal.right->form == Form::HeardOf) {
    relaxed.right = simplify(product_inside(goal.right, context.n, repeating), context.n, context.techniques);
    return relaxed.right ? std::optional(relaxed) : std::nullopt;
  }
  if (goal.left->form != Form::HeardOf || !round_by_round(goal.right)) return std::nullopt;
  relaxed.left = simplify(product_around(goal.left, context.n, repeating), context.n, context.techniques);
  return relaxed;
}

/// A heard-of predicate is replaced by a product around it on the left, or inside it on the right.
class ProductBound : public DecisionMethod {
 public:
  ProductBound(const Claim& relaxed, Round bound, const Context& context)
      : search_(std::in_place, Goal{relaxed, bound, 0, false, true}, context) {}

  Finding attempt(const Goal& goal, Round to) override {
    if (!search_) return Declined{};
    const auto failure = search_->advance(to);
    const Proved proved{failure ? failure->round - 1 : search_->goal().checked,
                        "product bound, then " + search_->argument()};
    if (failure) search_.reset();
    return proved.up_to > goal.checked ? Finding(proved) : Declined{};
  }
  [[nodiscard]] std::optional<Round> expects() const override {
    return search_ ? search_->goal().expected : std::nullopt;
  }

 private:
  std::optional<Search> search_;
};

/// Processes may get anywhere without the strategy's consent. That can only add stalls, leaves no order of moves to
/// find, and makes a stall a matter of one window, so that a threshold applies if every round up to it passes.
class FreeMoves : public DecisionMethod {
 public:
  FreeMoves(std::optional<Round> threshold, const Context& context) : threshold_(threshold), context_(context) {}

  Finding attempt(const Goal& goal, Round to) override {
    if (threshold_ && goal.checked >= *threshold_ && passed_ == goal.checked)
      return Proved{every_bound, fmt::format("threshold: every round is like one up to round {}", *threshold_)};
    if (goal.checked >= to || goal.checked < tried_) return Declined{};
    tried_ = goal.checked + 1;
    const bool passes = cannot_stall(goal.claim, tried_, context_);
    if (passes && passed_ == goal.checked) ++passed_;
    if (passed_ != tried_) threshold_.reset();
    return passes ? Finding(Proved{tried_}) : Declined{};
  }
  [[nodiscard]] std::optional<Round> expects() const override { return threshold_; }

 private:
  std::optional<Round> threshold_;
  const Context& context_;
  Round tried_ = 0;
  /// Every round up to this one has passed.
  Round passed_ = 0;
};

}  // namespace

std::unique_ptr<DecisionMethod> product_bound_method(const Goal& goal, const Context& context) {
  const auto relaxed = relaxation_of(goal.claim, goal.bound == every_bound, context);
  return relaxed ? std::make_unique<ProductBound>(*relaxed, goal.bound, context) : nullptr;
}

std::unique_ptr<DecisionMethod> free_moves_method(const Goal& goal, const Context& context) {
  if (goal.claim.relation != Relation::Valid || goal.claim.left->lookahead == 0 || !context.techniques.lemmas)
    return nullptr;
  const bool repeats = context.techniques.thresholds || goal.bound == every_bound;
  return std::make_unique<FreeMoves>(repeats ? completeness_threshold(goal.claim, context.n) : std::nullopt, context);
}

}  // namespace heardof
