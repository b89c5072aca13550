// A lemma proves the goal from its shape: see simplify/composition.cpp. The rules alone cost nothing and go first.
// Later the parts that they leave are given to the other methods, for the goal's bound or for all rounds.
#include <utility>

#include "analysis/predicate_symmetries.hpp"
#include "analysis/repeating_rounds.hpp"
#include "driver/portfolio.hpp"
#include "engines/registry.hpp"
#include "semantics/replay.hpp"
#include "simplify/composition.hpp"

namespace heardof {
namespace {

bool needs_refinement(const Term& term) {
  return any_subterm(term, [](const TermNode& t) { return t.form == Form::Combination || t.form == Form::HeardOf; });
}

const Term& outer_side(const Claim& goal) { return goal.relation == Relation::Valid ? goal.left : goal.right; }

bool by_shape(const Claim& goal, int n) {
  const Term& t = goal.left;
  const auto window = t->strategy() ? window_of(t, n) : std::nullopt;
  return (goal.relation == Relation::Symmetric && receiver_blind(t)) ||
         (goal.relation == Relation::TotallySymmetric && timeless(t, n)) ||
         (goal.relation == Relation::RoundSymmetric && uniform(goal.right ? goal.right : t, n)) ||
         (goal.relation == Relation::Conservative && t->lookahead == 0) ||
         (goal.relation == Relation::Oblivious && memoryless(t, n) && window && window->cycle.last() == 1);
}

class Lemmas : public DecisionMethod {
 public:
  explicit Lemmas(const Context& context) : context_(context) {}

  Finding attempt(const Goal& goal, Round /*to*/) override {
    const Claim& claim = goal.claim;
    const bool first = !std::exchange(tried_rules_, true);
    if (claim.relation != Relation::Valid && claim.relation != Relation::Included) {
      if (!first || !by_shape(claim, context_.n)) return Declined{};
      return Proved{every_bound, "lemma: the atoms have the property and the operations keep it"};
    }
    if (first && composes(claim, nullptr)) return proved(claim, every_bound);
    if (goal.derived) return Declined{};
    if (is_far(goal, context_) && is_ripe(goal) && !std::exchange(tried_for_ever_, true) &&
        composes(claim, [&](const Term& a, const Term& b) { return holds_for_ever(inclusion_goal(a, b)); }))
      return proved(claim, every_bound);
    // It pays at once where the goal would need refinement or a variable for each message of a committee, and otherwise
    // when the first rounds have not refuted it.
    constexpr int committee = 16;
    const bool large = context_.n >= committee && !outer_side(claim)->strategy();
    const bool pays = goal.checked >= rounds_one_by_one || large || needs_refinement(outer_side(claim));
    if (goal.bound == every_bound || goal.expected || !pays || std::exchange(tried_bounded_, true)) return Declined{};
    Round furthest = goal.bound;
    for (const Obligation& inner : obligations_of(claim, context_.n))
      furthest = std::max(furthest, horizon(inner.needed(goal.bound), inner.strategy->lookahead, context_.n));
    const auto decide = [&](const Term& a, const Term& b) { return holds_up_to(inclusion_goal(a, b), furthest); };
    return composes(claim, decide) ? proved(claim, goal.bound) : Declined{};
  }

 private:
  static Finding proved(const Claim& claim, Round up_to) {
    return Proved{up_to, claim.relation == Relation::Valid
                             ? "composition: each part of the strategy is valid for its part of the predicate"
                             : "composition: the inclusion holds part by part"};
  }

  [[nodiscard]] bool composes(const Claim& claim, const Decider& decider) const {
    return follows(claim.relation == Relation::Valid ? claim.right : claim.left, outer_side(claim), context_.n,
                   decider);
  }

  [[nodiscard]] bool holds_up_to(const Claim& part, Round bound) {
    constexpr double seconds = 2;
    // A heard-of predicate has not been shown to exist past the claim's own bound.
    const std::size_t own = part.relation == Relation::Valid ? 1 : 0;
    if (needs_refinement(outer_side(part)) || obligations_of(part, context_.n).size() > own) return false;
    bool holds = false;
    if (timed_out_) return false;
    timed_out_ = !context_.session.within(seconds, [&] {
      holds = !Search({part, bound, 0, false, true}, context_).advance(bound);
    });
    return holds;
  }

  [[nodiscard]] bool holds_for_ever(const Claim& part) const {
    constexpr double seconds = 5;
    Search search({part, every_bound, 0, true, true}, context_);
    context_.session.within(seconds, [&] { search.advance(search.goal().expected.value_or(rounds_one_by_one - 1)); });
    return search.goal().checked == every_bound;
  }

  const Context& context_;
  bool tried_rules_ = false;
  bool tried_bounded_ = false;
  bool tried_for_ever_ = false;
  /// One part has used up its time, and the others get none.
  bool timed_out_ = false;
};

}  // namespace

std::unique_ptr<DecisionMethod> lemma_method(const Goal& goal, const Context& context) {
  const bool looks_ahead = goal.claim.relation == Relation::Valid && goal.claim.left->lookahead > 0;
  return context.techniques.lemmas && !looks_ahead ? std::make_unique<Lemmas>(context) : nullptr;
}

}  // namespace heardof
