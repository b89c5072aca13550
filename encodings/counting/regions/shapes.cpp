#include "encodings/counting/regions/shapes.hpp"

#include <set>

#include "analysis/repeating_rounds.hpp"

namespace heardof::regions {
namespace {

template <class Test>
bool any_part(const Expr& e, const Test& test) {
  return test(e) || std::any_of(e->args.begin(), e->args.end(), [&](const Expr& arg) { return any_part(arg, test); });
}

bool is_current(const Expr& e) { return e->op == Op::Heard && e->args[0]->op == Op::CurrentRound; }

bool hears_variable(const Expr& e, Integer id) {
  return e->op == Op::HeardBy && e->args[0]->op == Op::Variable && e->args[0]->number == id;
}

bool is_receiver_in(const Expr& e, Integer id) {
  if (!e->reads.heard_by || (e->reads.variables & bit_of(id)) == 0) return false;
  const auto end = e->binds() && e->number == id ? e->args.begin() + 1 : e->args.end();
  return hears_variable(e, id) ||
         std::any_of(e->args.begin(), end, [&](const Expr& arg) { return is_receiver_in(arg, id); });
}

bool used_otherwise(const Expr& e, Integer id) {
  if ((e->reads.variables & bit_of(id)) == 0 || hears_variable(e, id)) return false;
  return e->op == Op::Variable ||
         std::any_of(e->args.begin(), e->args.end(), [&](const Expr& arg) { return used_otherwise(arg, id); });
}

Expr of_current_round(const Expr& e) {
  if (e->op == Op::And) return with_args(e, {of_current_round(e->args[0]), of_current_round(e->args[1])});
  if (e->op != Op::Forall || !over_the_past(e) || e->args[1]->reads.round) return e;
  // The body must read the same of a round later as it did then.
  const auto reads_elsewhere = [&](const Expr& part) {
    if (part->op == Op::HeardIn || (part->binds() && part->number == e->number)) return true;
    if (part->op != Op::Heard) return false;
    const Expr& round = part->args[0];
    const bool earlier = round->op == Op::Subtract && round->args[1]->constant() && round->args[1]->number >= 0;
    return !same(earlier ? round->args[0] : round, variable(e->number));
  };
  return any_part(e->args[1], reads_elsewhere) ? e : substitute(e->args[1], e->number, e->args[0]->args[1]);
}

}  // namespace

std::optional<Round> depth_of(const Term& strategy) {
  const auto window = window_of(strategy, all_processes);
  return window ? std::optional(window->depth) : std::nullopt;
}

bool of_crashes(const Term& predicate) {
  const Form form = predicate->form;
  if (form == Form::Crash || predicate->total()) return true;
  const bool operation = form == Form::Union || form == Form::Combination || form == Form::Succession ||
                         form == Form::Repetition || form == Form::EachRound || form == Form::Open ||
                         form == Form::Power;
  return operation && std::all_of(predicate->parts.begin(), predicate->parts.end(), of_crashes);
}

Expr threshold_in(const Expr& condition) {
  const bool strict = condition->op == Op::Not;
  const Expr& comparison = strict ? condition->args[0] : condition;
  if (comparison->op != Op::AtMost) return nullptr;
  const Expr& size = comparison->args[strict ? 0 : 1];
  const Expr& bound = comparison->args[strict ? 1 : 0];
  if (size->op != Op::Size || !is_current(size->args[0]) || bound->reads.state() || bound->reads.variables != 0)
    return nullptr;
  return strict ? apply(Op::Add, {bound, number(1)}, bound->where) : bound;
}

bool over_the_past(const Expr& binder) {
  const Expr& domain = binder->args[0];
  return domain->op == Op::Range && same(domain->args[0], number(1)) && domain->args[1]->op == Op::CurrentRound;
}

Term without_repeated_tests(const Term& strategy) {
  if (strategy->lookahead > 0) return strategy;
  if (strategy->form == Form::When) return when(of_current_round(strategy->expr), 0, strategy->where);
  if (strategy->form != Form::Intersection) return strategy;
  std::vector<Term> parts = strategy->parts;
  for (Term& part : parts) part = without_repeated_tests(part);
  return with_parts(strategy, std::move(parts));
}

bool over_receivers(const Expr& quantifier) {
  return quantifier->binds() && is_receiver_in(quantifier->args[1], quantifier->number);
}

std::optional<int> receivers_to_show(const Expr& condition, bool value) {
  if (!any_part(condition, over_receivers)) return 0;
  const Op op = condition->op;
  if (op == Op::Not) return receivers_to_show(condition->args[0], !value);
  if (op != Op::And && op != Op::Or && op != Op::Forall && op != Op::Exists) return std::nullopt;
  const auto second = receivers_to_show(condition->args[1], value);
  const bool each = (op == Op::And || op == Op::Forall) == value;
  if (op == Op::And || op == Op::Or) {
    const auto first = receivers_to_show(condition->args[0], value);
    if (!first || !second) return std::nullopt;
    return each ? *first + *second : std::max(*first, *second);
  }
  if (!second || any_part(condition->args[0], over_receivers) || (each && *second > 0)) return std::nullopt;
  return *second + (!each && over_receivers(condition) ? 1 : 0);
}

bool only_hears(const Expr& condition, const std::function<bool(const Expr&)>& is_all) {
  return !any_part(condition, [&](const Expr& e) {
    return over_receivers(e) && (!is_all(e->args[0]) || used_otherwise(e->args[1], e->number));
  });
}

Expr for_one_receiver(const Expr& condition) {
  if (!condition->reads.heard_by) return condition;
  if (condition->op == Op::HeardBy) return apply(Op::Heard, {apply(Op::CurrentRound, {})}, condition->where);
  std::vector<Expr> args = condition->args;
  for (Expr& arg : args) arg = for_one_receiver(arg);
  return with_args(condition, std::move(args));
}

IntegerSet named_receivers(const Term& term) {
  std::set<Integer> found;
  any_subterm(term, [&](const TermNode& t) {
    return t.form == Form::EveryRound && any_part(t.expr, [&](const Expr& e) {
             if (e->op == Op::HeardBy && e->args[0]->constant()) found.insert(e->args[0]->number);
             return false;
           });
  });
  return {found.begin(), found.end()};
}

}  // namespace heardof::regions
