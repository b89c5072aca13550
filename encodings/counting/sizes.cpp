#include "encodings/counting/sizes.hpp"

#include "encodings/counting/arithmetic_domain.hpp"

namespace heardof {

void ArithmeticDomain::refuse(const Expr& e) {
  if (e->type == Type::Set) throw Uncountable("a set where a number is needed", e->where);
  throw Uncountable("something other than arithmetic on n and the parameters", e->where);
}

z3::expr ArithmeticDomain::choose_integer(const Expr& /*e*/, const Guarded<Value>& branches) {
  return z3::ite(branches.at(0).first, branches.at(0).second, branches.at(1).second);
}

z3::expr ArithmeticDomain::calculate(const Expr& e, const Value& a, const Value& b) {
  if (e->op == Op::Add || e->op == Op::Subtract) return e->op == Op::Add ? a + b : a - b;
  if (e->op == Op::Multiply) {
    if (e->args[0]->constant() || e->args[1]->constant()) return a * b;
    throw Uncountable("a product of two unknowns", e->where);
  }
  if (e->args[1]->constant() && e->args[1]->number > 0) return e->op == Op::Divide ? a / b : z3::mod(a, b);
  throw Uncountable("a division by something other than a positive constant", e->where);
}

z3::expr ArithmeticDomain::size(const Expr& e) {
  if (e->args[0]->op != Op::Range) throw Uncountable("the size of this set", e->where);
  return z3::max(integer(e->args[0]->args[1]) - integer(e->args[0]->args[0]) + 1, numeral(0));
}

z3::expr ArithmeticDomain::member(const Expr& e) {
  const Expr& list = e->args[1];
  if (list->op == Op::Range) return SymbolicEvaluator::member(e);
  const z3::expr x = integer(e->args[0]);
  if (!list->constant() && list->op != Op::SetOf) throw Uncountable("membership in this set", list->where);
  z3::expr_vector cases(x.ctx());
  for (const Integer value : list->set) cases.push_back(x == numeral(value));
  for (const Expr& value : list->args) cases.push_back(x == integer(value));
  return z3::mk_or(cases);
}

z3::expr linear(const Expr& expr, const Sizes& sizes) {
  ArithmeticDomain domain(sizes);
  return expr->type == Type::Boolean ? domain.truth(expr) : domain.integer(expr);
}

}  // namespace heardof
