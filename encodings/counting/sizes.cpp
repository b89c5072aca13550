#include "encodings/counting/sizes.hpp"

namespace heardof {
namespace {

z3::expr member(const z3::expr& x, const Expr& set, const Sizes& sizes) {
  if (set->op == Op::Range) return linear(set->args[0], sizes) <= x && x <= linear(set->args[1], sizes);
  if (!set->constant() && set->op != Op::SetOf) throw Uncountable("membership in this set", set->where);
  z3::expr_vector cases(x.ctx());
  for (const Integer value : set->set) cases.push_back(x == x.ctx().int_val(value));
  for (const Expr& value : set->args) cases.push_back(x == linear(value, sizes));
  return z3::mk_or(cases);
}

}  // namespace

z3::expr linear(const Expr& expr, const Sizes& sizes) {
  z3::context& z3 = sizes.session.z3();
  const auto arg = [&](int i) { return linear(expr->args[i], sizes); };
  const auto positive = [](const Expr& e) { return e->constant() && e->number > 0; };
  if (expr->type == Type::Set) throw Uncountable("a set where a number is needed", expr->where);
  switch (expr->op) {
    case Op::Constant: return expr->type == Type::Boolean ? z3.bool_val(expr->number != 0) : z3.int_val(expr->number);
    case Op::Parameter: return sizes.values.at(expr->number);
    case Op::Add: return arg(0) + arg(1);
    case Op::Subtract: return arg(0) - arg(1);
    case Op::Multiply:
      if (expr->args[0]->constant() || expr->args[1]->constant()) return arg(0) * arg(1);
      throw Uncountable("a product of two unknowns", expr->where);
    case Op::Divide:
    case Op::Modulo:
      if (positive(expr->args[1])) return expr->op == Op::Divide ? arg(0) / arg(1) : z3::mod(arg(0), arg(1));
      throw Uncountable("a division by something other than a positive constant", expr->where);
    case Op::If: return z3::ite(arg(0), arg(1), arg(2));
    case Op::Equal: return arg(0) == arg(1);
    case Op::AtMost: return arg(0) <= arg(1);
    case Op::In: return member(arg(0), expr->args[1], sizes);
    case Op::Size:
      if (expr->args[0]->op != Op::Range) throw Uncountable("the size of this set", expr->where);
      return z3::max(linear(expr->args[0]->args[1], sizes) - linear(expr->args[0]->args[0], sizes) + 1, z3.int_val(0));
    case Op::Not: return !arg(0);
    case Op::And: return arg(0) && arg(1);
    case Op::Or: return arg(0) || arg(1);
    default: throw Uncountable("something other than arithmetic on n and the parameters", expr->where);
  }
}

}  // namespace heardof
