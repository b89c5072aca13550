// The round, `self` and bound variables are constants here, so only what was heard is symbolic. A number is a weighted
// sum of literals, and a comparison is one threshold gate. What is not linear splits on the values that an operand can
// take. `and`, `or` and the quantifiers guard their later operands in the order in which terms/evaluate.cpp runs them.
//
// In an algorithm the variables are symbolic too. There a number is split by value throughout, unless it counts.
#include "encodings/expressions/conditions.hpp"

#include "encodings/expressions/translator.hpp"

namespace heardof::conditions {

Lit Translator::truth(const Expr& expr) {
  const ExprNode& e = *expr;
  const std::vector<Expr>& args = e.args;
  c_.spend(1);
  if (const Linear* value = given(e)) return at_least(c_, *value, 1);
  switch (e.op) {
    case Op::Constant: return Lit::constant(e.number != 0);
    case Op::Not: return !truth(args[0]);
    case Op::And:
    case Op::Or: {
      const bool flip = e.op == Op::Or;
      const Lit left = truth(args[0]).flipped(flip);
      return c_.both(left, guarded(left, [&] { return truth(args[1]); }).flipped(flip)).flipped(flip);
    }
    case Op::AtMost:
      if (!by_value(args[0]) || !by_value(args[1])) return ordered(number(args[0]), number(args[1]), e);
      return no_greater(c_, cases_of(args[0]), cases_of(args[1]));
    case Op::Subset: return within(set(args[0]), set(args[1]));
    case Op::Equal: return equal(e);
    case Op::In: return member(e);
    case Op::Index: {
      Lits options;
      indexed(e, std::ssize(args) - 1, [&](Integer i, Lit on) { options.push_back(c_.both(on, truth(args[i]))); });
      return c_.any(options);
    }
    case Op::If: {
      Lits options;
      branches(e, [&](const Expr& value, Lit on) { options.push_back(c_.both(on, truth(value))); });
      return c_.any(options);
    }
    case Op::Forall:
    case Op::Exists: return quantified(e);
    case Op::Stored: return is_value(stored_cases(e), 1);
    case Op::Previous:
    case Op::Initially: return earlier(e, [&] { return truth(args[0]); });
    case Op::Once: return once(e);
    default: out_of_place(e);
  }
}

const Linear* Translator::given(const ExprNode& e) const {
  if (scene_->given == nullptr) return nullptr;
  const auto found = scene_->given->find(&e);
  return found == scene_->given->end() ? nullptr : &found->second;
}

void Translator::hazard(Lit when, const char* message, const ExprNode& e) {
  if (hazards_ != nullptr) {
    if (when == no || std::find(guards_.rbegin(), guards_.rend(), !when) != guards_.rend()) return;
    Lits path = guards_;
    path.push_back(when);
    hazards_->push_back({c_.all(path), message, e.where});
  } else if (when == yes && guards_.empty()) {
    throw InputError(message, e.where);
  }
}

Lit Translator::equal(const ExprNode& e) {
  if (e.args[0]->type == Type::Boolean) return c_.equal(truth(e.args[0]), truth(e.args[1]));
  if (e.args[0]->type == Type::Set) {
    const std::array sets{set(e.args[0]), set(e.args[1])};
    return c_.both(within(sets[0], sets[1]), within(sets[1], sets[0]));
  }
  if (by_value(e.args[0]) && by_value(e.args[1])) return same_value(c_, cases_of(e.args[0]), cases_of(e.args[1]));
  const std::array numbers{number(e.args[0]), number(e.args[1])};
  return c_.both(ordered(numbers[0], numbers[1], e), ordered(numbers[1], numbers[0], e));
}

Lit Translator::quantified(const ExprNode& e) {
  const bool flip = e.op == Op::Exists;
  const std::size_t outer = guards_.size();
  Lits parts;
  each(e, [&](Lit on) {
    parts.push_back(c_.implies(on, guarded(on, [&] { return truth(e.args[1]); }).flipped(flip)));
    if (parts.back() != yes) guards_.push_back(parts.back());
    return parts.back() != no;
  });
  guards_.resize(outer);
  return c_.all(std::move(parts)).flipped(flip);
}

}  // namespace heardof::conditions

namespace heardof {

Lit encode_condition(Circuit& circuit, const Expr& condition, const SymbolicScene& scene) {
  return conditions::Translator(circuit, scene).truth(condition);
}

Linear encode_number(Circuit& circuit, const Expr& expr, const SymbolicScene& scene) {
  return conditions::Translator(circuit, scene).number(expr);
}

Cases encode_cases(Circuit& circuit, const Expr& expr, const SymbolicScene& scene) {
  conditions::Translator translator(circuit, scene);
  if (expr->type == Type::Number) return translator.cases_of(expr);
  const Lit value = translator.truth(expr);
  return {{0, !value}, {1, value}};
}

SymbolicSet encode_set(Circuit& circuit, const Expr& expr, const SymbolicScene& scene) {
  return conditions::Translator(circuit, scene).set(expr);
}

Lit at_least(Circuit& circuit, const Linear& value, Integer bound) {
  using conditions::largest_sum;
  if (value.terms.empty()) return Lit::constant(value.constant >= bound);
  return circuit.at_least(value.terms, std::clamp(bound, -2 * largest_sum, 2 * largest_sum) - value.constant);
}

}  // namespace heardof
