// Rounds are taken in order, so the first failure is the least. Three things cut the search short.
//
// A lemma proves the goal from its shape. A relaxation is a stronger goal that is cheaper to check: the goal holds as
// far as the relaxation does. A completeness threshold applies where a failure in round r is a matter of one window of
// rounds: once the windows of both sides repeat, a later failure would have a twin at or before the threshold.
#include "check/search.hpp"

#include <fmt/core.h>

#include <utility>

#include "model/traits.hpp"
#include "model/window.hpp"
#include "simplify/composition.hpp"
#include "simplify/envelope.hpp"
#include "simplify/rewrite.hpp"

namespace heardof {
namespace {

std::optional<Rhythm> rhythm_of_side(const Term& term, Round width, int n) {
  if (!term->strategy()) return rhythm_of(term, width, n);
  const auto window = window_of(term, n);
  return window ? std::optional(window->rhythm) : std::nullopt;
}

std::optional<Round> threshold_of(const Claim& goal, int n) {
  Round width = 1;
  if (goal.relation == Relation::Valid) {
    const auto window = window_of(goal.left, n);
    if (!window) return std::nullopt;
    width = horizon(window->depth + 1, goal.left->lookahead, n);
  } else if (goal.relation == Relation::Symmetric || goal.relation == Relation::RoundSymmetric ||
             (goal.relation == Relation::Included && !goal.left->strategy() && !round_by_round(goal.right))) {
    return std::nullopt;
  }
  const auto left = rhythm_of_side(goal.left, width, n);
  const auto right = goal.right ? rhythm_of_side(goal.right, width, n) : left;
  if (!left || !right || (*left & *right).last() > limits::rounds) return std::nullopt;
  return static_cast<Round>((*left & *right).last());
}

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

// Empty if the text of the term does not show the property.
std::string by_shape(const Claim& goal, int n) {
  const Term& t = goal.left;
  const auto window = t->strategy() ? window_of(t, n) : std::nullopt;
  const bool shown = (goal.relation == Relation::Symmetric && receiver_blind(t)) ||
                     (goal.relation == Relation::TotallySymmetric && timeless(t, n)) ||
                     (goal.relation == Relation::RoundSymmetric && uniform(t, n)) ||
                     (goal.relation == Relation::Conservative && t->lookahead == 0) ||
                     (goal.relation == Relation::Oblivious && memoryless(t, n) && window && window->rhythm.last() == 1);
  return shown ? "lemma: the atoms have the property and the operations keep it" : "";
}

}  // namespace

Claim inclusion_goal(const Term& a, const Term& b) {
  return a->sort == b->sort ? Claim{Relation::Included, a, b, {}} : Claim{Relation::Valid, b, a, {}};
}

Search::Search(Claim goal, Round bound, const Context& context) : goal_(std::move(goal)), context_(context) {
  if (context.techniques.thresholds || bound == every_bound) threshold_ = threshold_of(goal_, context.n);
  if (const auto relaxed = relaxation_of(goal_, bound == every_bound, context)) {
    relaxed_ = std::make_unique<Search>(*relaxed, bound, context);
  }
}

std::optional<Round> Search::threshold() const {
  const auto inner = relaxed_ ? relaxed_->threshold() : std::nullopt;
  return inner ? inner : threshold_;
}

void Search::try_lemmas(const std::function<bool(const Claim&)>& decide) {
  if (!context_.techniques.lemmas || !argument_.empty() || std::exchange(lemmas_tried_, true)) return;
  const bool validity = goal_.relation == Relation::Valid;
  if (!validity && goal_.relation != Relation::Included) return close(by_shape(goal_, context_.n));
  if (validity && goal_.left->lookahead > 0) return;
  const Decider decider = [&](const Term& a, const Term& b) { return decide(inclusion_goal(a, b)); };
  if (follows(validity ? goal_.right : goal_.left, validity ? goal_.left : goal_.right, context_.n,
              decide ? decider : nullptr)) {
    close(validity ? "composition: each part of the strategy is valid for its part of the predicate"
                   : "composition: the inclusion holds part by part");
  }
  // Without a decider the attempt was free, and one with a decider may follow.
  lemmas_tried_ = decide != nullptr;
}

void Search::advance_relaxed(Round to) {
  const auto failure = relaxed_->advance(to);
  checked_ = std::max(checked_, failure ? failure->round - 1 : to);
  if (!relaxed_->argument().empty()) close("product bound, then " + relaxed_->argument());
  if (failure) relaxed_.reset();
}

std::optional<Failure> Search::narrow(Failure failure, Round first) {
  for (bool complete = first == failure.round; !complete;) {
    const Round middle = (first + failure.round) / 2;
    if (auto earlier = probe(goal_, first, middle, context_)) {
      failure = std::move(*earlier);
      complete = first == middle;
    } else if ((first = middle + 1) > failure.round) {
      throw InternalError("a failure in a range of rounds is in none of them");
    }
  }
  return failure;
}

std::optional<Failure> Search::advance(Round to) {
  if (checked_ == 0) try_lemmas(nullptr);
  if (relaxed_ && argument_.empty()) advance_relaxed(to);
  const bool ahead = goal_.relation == Relation::Valid && goal_.left->lookahead > 0;

  while (argument_.empty()) {
    if (threshold_ && checked_ >= *threshold_) {
      close(fmt::format("threshold: every round is like one up to round {}", *threshold_));
    } else if (checked_ >= to) {
      break;
    } else if (ahead && context_.techniques.lemmas && cannot_stall(goal_, checked_ + 1, context_)) {
      ++checked_;
    } else {
      // With look-ahead, whether a stall can be reached depends on all rounds before it. Only the relaxation repeats.
      if (ahead) threshold_.reset();
      const Round first = checked_ + 1;
      const Round last =
          first > rounds_one_by_one && takes_ranges(goal_, context_) ? std::min(to, threshold_.value_or(to)) : first;
      if (auto failure = probe(goal_, first, last, context_)) return narrow(std::move(*failure), first);
      checked_ = last;
    }
  }
  return std::nullopt;
}

}  // namespace heardof
