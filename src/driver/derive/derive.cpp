#include "driver/derive/derive.hpp"

#include <fmt/format.h>

#include "driver/decide.hpp"
#include "driver/derive/cover.hpp"
#include "simplify/rewrite.hpp"

namespace heardof {

Derivation derive(const Term& predicate, const std::string& text, Round rounds, const Context& context) {
  constexpr Work for_a_cover = 20 * million;
  constexpr Work for_a_question = 10 * million;
  const auto ask = [&](const Claim& claim, Round bound) {
    Decision decision;
    decision.reason = "the limit on work was reached";
    context.session.within(for_a_question, [&] {
      decision = decide_statement(claim, {bound, patience_to_derive}, context);
    });
    return decision;
  };
  const auto confirm = [&](const Claim& claim, const char* what) {
    const Decision decision = decide_statement(claim, {1}, context);
    if (decision.verdict == Verdict::Unknown) throw GaveUp(decision.reason);
    if (decision.verdict == Verdict::Holds) return;
    if (std::holds_alternative<Stall>(decision.counterexample->evidence)) {
      throw InputError("this mentions ho(f, P) where f is not valid for P; check that claim to see the stall",
                       predicate->where);
    }
    throw InternalError(what);
  };
  const Term minimal = compose(Form::MinimalOblivious, {predicate}, predicate->where);
  confirm({Relation::Included, minimal, minimal, predicate->where}, "a strategy does not include itself");

  std::optional<std::string> condition;
  context.session.within(for_a_cover,
                         [&] { condition = cover_of(simplify(minimal, context.n, context.techniques), context); });
  Derivation made;
  made.closed_form = condition.has_value();
  Term strategy = minimal;
  Term product = compose(Form::HeardOf, {minimal, predicate});
  if (condition) {
    // Both strategies ignore the round, so they are equal if they are in round 1.
    strategy = when(strategy_from(*condition, context.n)->expr, 0);
    confirm({Relation::Equal, strategy, minimal, predicate->where}, "the derived strategy is not the minimal one");
    product = constrained(Form::Product, strategy->expr);
    const std::string threshold = "size(heard) >= ";
    made.strategy = threshold_of(strategy) ? fmt::format("wait({})", condition->substr(threshold.size()))
                                           : fmt::format("when({})", *condition);
    made.heard_of = fmt::format("product({})", *condition);
  } else {
    made.strategy = fmt::format("minimal_oblivious({})", text);
    made.heard_of = fmt::format("ho({}, {})", made.strategy, text);
  }

  const Term generated = compose(Form::HeardOf, {strategy, predicate});
  made.exact = ask({Relation::Equal, generated, product, predicate->where}, rounds);
  if (made.exact.counterexample && !made.exact.counterexample->reversed) {
    throw InternalError("the derived strategy generates more than its product");
  }
  const Term conservative = compose(Form::MinimalConservative, {predicate});
  made.domination = {Relation::Dominates, generated, compose(Form::HeardOf, {conservative, predicate}),
                     predicate->where};
  made.dominates_conservative = ask(made.domination, rounds);
  made.contains_total = ask({Relation::Included, total(), predicate, predicate->where}, rounds);
  made.round_symmetric = ask({Relation::RoundSymmetric, predicate, nullptr, predicate->where}, rounds);
  return made;
}

}  // namespace heardof
