// Since no fault can be reached, an operand whose value does not matter need not be evaluated.
#include "simplify/conditions.hpp"

namespace heardof {
namespace {

Expr tidied(const Expr& e) {
  const std::vector<Expr>& args = e->args;
  if (args.size() != 2) return e;
  if ((e->op == Op::Equal || e->op == Op::Subset || e->op == Op::AtMost) && same(args[0], args[1]))
    return boolean(true, e->where);
  if ((e->op == Op::Intersect || e->op == Op::Unite) && same(args[0], args[1])) return args[0];
  if ((e->op == Op::And || e->op == Op::Or) && args[1]->constant()) return apply(e->op, {args[1], args[0]}, e->where);
  const bool idle =
      e->binds() && args[0]->constant() && !args[0]->set.empty() && (args[1]->reads.variables & bit_of(e->number)) == 0;
  if (idle && e->op == Op::Sum) return apply(Op::Multiply, {number(std::ssize(args[0]->set)), args[1]}, e->where);
  return idle && e->op != Op::Filter ? args[1] : e;
}

}  // namespace

Expr replaced(const Expr& condition, const std::function<Expr(const ExprNode&)>& replacement) {
  if (Expr other = replacement(*condition)) return other;
  std::vector<Expr> args = condition->args;
  for (Expr& arg : args) arg = replaced(arg, replacement);
  return args == condition->args ? condition : tidied(with_args(condition, std::move(args)));
}

}  // namespace heardof
