// Since no run-time error can be reached, an operand whose value does not matter need not be evaluated.
#include "simplify/conditions.hpp"

#include "terms/evaluate.hpp"

namespace heardof {
namespace {

// `c - size(heard) <= k` as `size(heard) >= c - k`. Null for anything else.
Expr as_threshold(const Expr& e) {
  if (e->op != Op::AtMost || e->args[0]->op != Op::Subtract || !e->args[1]->constant()) return nullptr;
  const std::vector<Expr>& difference = e->args[0]->args;
  const auto least =
      difference[0]->constant() ? arithmetic(Op::Subtract, difference[0]->number, e->args[1]->number) : std::nullopt;
  const Expr threshold = least ? heard_at_least(number(*least), e->where) : nullptr;
  return threshold && same(threshold->args[1], difference[1]) ? threshold : nullptr;
}

}  // namespace

bool demands_everyone(const Expr& condition, int n) {
  const std::vector<Expr>& args = condition->args;
  return condition->op == Op::Equal && args[0]->op == Op::Heard && args[0]->args[0]->op == Op::CurrentRound &&
         is_everyone(args[1], n);
}

Expr tidied(const Expr& e) {
  const std::vector<Expr>& args = e->args;
  if (args.size() != 2) return e;
  if ((e->op == Op::Equal || e->op == Op::Subset || e->op == Op::AtMost) && same(args[0], args[1]))
    return boolean(true, e->where);
  if ((e->op == Op::Intersect || e->op == Op::Unite) && same(args[0], args[1])) return args[0];
  if ((e->op == Op::And || e->op == Op::Or) && args[1]->constant()) return apply(e->op, {args[1], args[0]}, e->where);
  if (e->op == Op::Add && args[0]->constant() && args[0]->number == 0) return args[1];
  if (const Expr threshold = as_threshold(e)) return threshold;
  const bool neutral =
      e->binds() && e->op != Op::Filter && args[1]->constant() && args[1]->number == (e->op == Op::Forall ? 1 : 0);
  if (neutral) return args[1];
  const bool idle =
      e->binds() && args[0]->constant() && !args[0]->set.empty() && (args[1]->reads.variables & bit_of(e->number)) == 0;
  if (idle && e->op == Op::Sum) return apply(Op::Multiply, {number(std::ssize(args[0]->set)), args[1]}, e->where);
  return idle && e->op != Op::Filter ? args[1] : e;
}

Expr replaced(const Expr& condition, const std::function<Expr(const ExprNode&)>& replacement) {
  if (Expr other = replacement(*condition)) return other;
  std::vector<Expr> args = condition->args;
  for (Expr& arg : args) arg = replaced(arg, replacement);
  return args == condition->args ? condition : tidied(with_args(condition, std::move(args)));
}

}  // namespace heardof
