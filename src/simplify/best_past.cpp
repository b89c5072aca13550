// A rewrite that frees a factor of its past. A state of `f * g` is the intersection of a state of f and one of g. If g
// does not read earlier rounds, its state can lack all that is missing there. So f may add any messages to its earlier
// rounds, and that commutes with union and combination.
//
// A condition that is monotone in earlier messages then adds them all. So does the minimal conservative strategy of a
// timeless predicate (analysis/predicate_symmetries.hpp), since after a past in which everything arrived it accepts
// every set of the minimal oblivious one. And if a last piece then reads neither the past nor its round, it accepts
// alone whatever it accepts after a cut.
#include "simplify/best_past.hpp"

#include "analysis/monotonicity.hpp"
#include "analysis/predicate_symmetries.hpp"
#include "analysis/repeating_rounds.hpp"
#include "analysis/value_bounds.hpp"
#include "simplify/conditions.hpp"

namespace heardof {
namespace {

Bounds from_now(const Expr& round, const BoundsScope& scope) {
  return scope.of(round) - scope.of(apply(Op::CurrentRound, {}));
}

using Visit = std::function<Expr(const Expr&, const BoundsScope&)>;

// Null if the visit of an argument is.
Expr with_visited_args(const Expr& e, const BoundsScope& scope, const Visit& visit) {
  std::vector<Expr> args;
  for (const Expr& arg : e->args) {
    args.push_back(visit(arg, e->binds() && !args.empty() ? scope.inside(e) : scope));
    if (!args.back()) return nullptr;
  }
  return with_args(e, std::move(args));
}

// Takes the current round out of each sum and quantifier that runs up to it. Those inside one are left as they are, so
// the condition at most doubles.
Expr split_at_now(const Expr& e, const BoundsScope& scope) {
  if (!e->reads.heard) return e;
  const bool splits = e->binds() && e->op != Op::Filter && e->args[0]->op == Op::Range &&
                      e->args[0]->args[1]->op == Op::CurrentRound && from_now(e->args[0]->args[0], scope).most() <= 0;
  if (!splits) return with_visited_args(e, scope, split_at_now);
  const Expr& now = e->args[0]->args[1];
  const Expr before = apply(Op::Range, {e->args[0]->args[0], apply(Op::Subtract, {now, number(1)})}, e->where);
  const Op join = e->op == Op::Sum ? Op::Add : e->op == Op::Forall ? Op::And : Op::Or;
  return apply(join, {with_args(e, {before, e->args[1]}), substitute(e->args[1], e->number, now)}, e->where);
}

// Puts `past` for each earlier round that is read, and `rest` for the others. A null one leaves them as they are. The
// result is null if some round could be of either kind.
Expr with_rounds(const Expr& e, const BoundsScope& scope, const Expr& past, const Expr& rest) {
  if (!e->reads.heard) return e;
  if (e->op == Op::Heard || e->op == Op::HeardIn) {
    const Bounds distance = from_now(e->args[0], scope);
    if (e->args[0]->reads.heard) return nullptr;
    if (distance.least() >= 0) return rest ? rest : e;
    if (distance.most() >= 0 || e->op == Op::HeardIn) return nullptr;
    return past ? past : e;
  }
  const Expr made = with_visited_args(
      e, scope, [&](const Expr& arg, const BoundsScope& inner) { return with_rounds(arg, inner, past, rest); });
  if (!made || made == e || rest) return made;
  const bool vacuous =
      made->op == Op::Subset && made->args[0]->op == Op::Heard && is_everyone(made->args[1], scope.n());
  return vacuous ? boolean(true, e->where) : tidied(made);
}

Term condition_on_total_past(const Term& atom, int n) {
  constexpr Integer largest = 200;
  if (atom->variables != 0 || atom->endless || atom->size > largest) return atom;
  const BoundsScope scope(n);
  const Expr everyone = apply(Op::Range, {number(1), number(n)});
  const Expr split = split_at_now(atom->expr, scope);
  const Expr past_alone = with_rounds(split, scope, nullptr, chosen_set(unwritten_variable, everyone->set));
  if (!past_alone || !past_alone->reads.heard || !monotone(past_alone, n)) return atom;
  return when(with_rounds(split, scope, everyone, nullptr), atom->lookahead, atom->where);
}

}  // namespace

Term with_best_past(const Term& strategy, int n) {
  const Form form = strategy->form;
  if (form == Form::When) return condition_on_total_past(strategy, n);
  if (form == Form::MinimalConservative && timeless(strategy->body(), n) && cycle_of(strategy->body(), 1, n))
    return compose(Form::MinimalOblivious, {strategy->body()}, strategy->where);
  const bool pieces = form == Form::Succession || form == Form::Repetition;
  if (!pieces && form != Form::Union && form != Form::Combination) return strategy;
  std::vector<Term> parts;
  for (const Term& part : strategy->parts) parts.push_back(with_best_past(part, n));
  if (!pieces) return with_parts(strategy, std::move(parts));
  return ignores_history(parts.back(), n) ? compose(Form::Union, std::move(parts), strategy->where) : strategy;
}

}  // namespace heardof
