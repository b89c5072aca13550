// A lemma proves the goal from its shape: see simplify/composition.cpp. The rules alone cost nothing and go first.
// Later the parts that they leave are given to the other engines, for the goal's bound or for all rounds.
#include <utility>

#include "analysis/predicate_symmetries.hpp"
#include "analysis/repeating_rounds.hpp"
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

class Lemmas : public Engine {
 public:
  explicit Lemmas(const Context& context) : context_(context) {}

  Outcome attempt(const Goal& goal, Round /*to*/) override {
    const Claim& claim = goal.claim();
    const bool first = !std::exchange(tried_rules_, true);
    if (claim.relation != Relation::Valid && claim.relation != Relation::Included) {
      if (!first || !by_shape(claim, context_.n)) return Waiting{};
      return Proved{every_bound, {"lemma: the atoms have the property and the operations keep it", "lemma"}};
    }
    if (first && composes(claim, nullptr)) return proved(claim, every_bound);
    if (goal.derived()) return Waiting{};
    if (goal.far(context_.techniques.thresholds) && goal.ripe() && goal.defined_for_ever &&
        !std::exchange(tried_for_ever_, true) &&
        composes(claim, [&](const Term& a, const Term& b) { return holds_for_ever(inclusion_goal(a, b)); }))
      return proved(claim, every_bound);
    // It pays at once where the goal would need refinement or a variable for each message at a large n, and otherwise
    // when the first rounds have not refuted it.
    constexpr int committee = 16;
    const bool large = context_.n >= committee && !outer_side(claim)->strategy();
    const bool pays = goal.checked >= rounds_one_by_one || large || needs_refinement(outer_side(claim));
    if (goal.bound == every_bound || goal.expected || !pays || std::exchange(tried_bounded_, true)) return Waiting{};
    Round furthest = goal.bound;
    for (const Obligation& inner : obligations_of(claim, context_.n))
      furthest = std::max(furthest, horizon(inner.needed(goal.bound), inner.strategy->lookahead, context_.n));
    const auto decide = [&](const Term& a, const Term& b) { return holds_up_to(inclusion_goal(a, b), furthest); };
    return composes(claim, decide) ? proved(claim, goal.bound) : Waiting{};
  }

  [[nodiscard]] Work budget() const override { return 2 * million; }

 private:
  static Outcome proved(const Claim& claim, Round up_to) {
    return Proved{up_to,
                  {claim.relation == Relation::Valid
                       ? "composition: each part of the strategy is valid for its part of the predicate"
                       : "composition: the inclusion holds part by part",
                   "lemma"}};
  }

  [[nodiscard]] bool composes(const Claim& claim, const Decider& decider) const {
    return follows(claim.relation == Relation::Valid ? claim.right : claim.left, outer_side(claim), context_.n,
                   decider);
  }

  [[nodiscard]] bool holds_up_to(const Claim& part, Round bound) const {
    // A heard-of predicate has not been shown to exist past the claim's own bound.
    const std::size_t own = part.relation == Relation::Valid ? 1 : 0;
    if (needs_refinement(outer_side(part)) || obligations_of(part, context_.n).size() > own) return false;
    return std::holds_alternative<Proved>(context_.search({part, bound}, context_)->advance(bound));
  }

  [[nodiscard]] bool holds_for_ever(const Claim& part) const {
    const auto search = context_.search({part, every_bound, std::nullopt, true}, context_);
    search->advance(search->goal().expected.value_or(search->goal().first_rounds()));
    return search->goal().checked == every_bound;
  }

  const Context& context_;
  bool tried_rules_ = false;
  bool tried_bounded_ = false;
  bool tried_for_ever_ = false;
};

}  // namespace

std::unique_ptr<Engine> lemma_engine(const Goal& /*goal*/, const Context& context) {
  return context.techniques.lemmas ? std::make_unique<Lemmas>(context) : nullptr;
}

}  // namespace heardof
