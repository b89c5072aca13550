// The domain of linear integer arithmetic over n and the parameters. Z3 divides by a positive constant as the language
// does, by rounding down, so each operator here is Z3's own. There are no sets: a range or a list is read in place.
#pragma once

#include "encodings/counting/sizes.hpp"
#include "encodings/expressions/evaluator.hpp"

namespace heardof {

class ArithmeticDomain : public SymbolicEvaluator<z3::expr, z3::expr, z3::expr> {
 public:
  explicit ArithmeticDomain(const Sizes& sizes) : sizes_(sizes) {}

 protected:
  using Value = z3::expr;

  void refuse(const Expr& e) override;
  Value constant(bool value) override { return sizes_.session.z3().bool_val(value); }
  Value negation(const Value& a) override { return !a; }
  Value conjunction(const Value& a, const Value& b) override { return a && b; }
  Value disjunction(const Value& a, const Value& b) override { return a || b; }
  Value equivalence(const Value& a, const Value& b) override { return a == b; }
  Value numeral(Integer value) override { return sizes_.session.z3().int_val(value); }
  Value instance(const Expr& e) override { return sizes_.values.at(e->number); }
  Value ordered(const Expr& /*e*/, const Value& low, const Value& high) override { return low <= high; }
  Value same_integer(const Expr& /*e*/, const Value& a, const Value& b) override { return a == b; }
  Value choose_truth(const Expr& e, const Guarded<Value>& branches) override { return choose_integer(e, branches); }
  Value choose_integer(const Expr& e, const Guarded<Value>& branches) override;
  Value calculate(const Expr& e, const Value& a, const Value& b) override;
  Value size(const Expr& e) override;
  Value member(const Expr& e) override;

  const Sizes& sizes_;
};

}  // namespace heardof
