// The numbers of a condition, as weighted sums or split by value.
#include <fmt/format.h>

#include "encodings/expressions/translator.hpp"
#include "terms/evaluate.hpp"

namespace heardof::conditions {
namespace {

bool is_arithmetic(Op op) {
  return op == Op::Add || op == Op::Subtract || op == Op::Multiply || op == Op::Divide || op == Op::Modulo;
}

}  // namespace

Linear Translator::number(const Expr& expr) {
  const ExprNode& e = *expr;
  if (const Linear* value = given(e)) return *value;
  Linear sum;
  if (by_value(expr) && (e.op == Op::Stored || !e.args.empty())) {
    for (const auto& [x, on] : cases_of(expr)) add(sum, {x, {}}, 1, on, e);
    return checked(std::move(sum), e);
  }
  switch (e.op) {
    case Op::Constant: return {e.number, {}};
    case Op::CurrentRound: return {scene_->round, {}};
    case Op::Self: return {scene_->self.number(), {}};
    case Op::Variable: return {variables_.at(e.number), {}};
    case Op::Size:
      for (const auto& entry : set(e.args[0])) add(sum, {1, {}}, 1, entry.second, e);
      break;
    case Op::Sum:
      each(e, [&](Lit on) {
        c_.spend(1);
        add(sum, guarded(on, [&] { return number(e.args[1]); }), 1, on, e);
        return true;
      });
      break;
    case Op::Index:
      indexed(e, std::ssize(e.args) - 1, [&](Integer i, Lit on) { add(sum, number(e.args[i]), 1, on, e); });
      break;
    case Op::If: branches(e, [&](const Expr& value, Lit on) { add(sum, number(value), 1, on, e); }); break;
    case Op::Least:
    case Op::Greatest:
      for (const auto& [x, on] : extremes(e)) add(sum, {x, {}}, 1, on, e);
      break;
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply:
    case Op::Divide:
    case Op::Modulo: {
      const Linear left = number(e.args[0]);
      sum = calculate(e, left, number(e.args[1]));
      break;
    }
    default: out_of_place(e);
  }
  return checked(std::move(sum), e);
}

Cases Translator::cases_of(const Expr& expr) {
  const ExprNode& e = *expr;
  if (e.op == Op::Least || e.op == Op::Greatest) return extremes(e);
  if (e.op != Op::If) return scene_->store != nullptr ? split(expr) : cases(number(expr), e);
  Cases found;
  branches(e, [&](const Expr& value, Lit on) {
    for (const auto& [x, also] : cases_of(value)) found[x] = c_.either(found[x], c_.both(on, also));
  });
  return found;
}

Integer Translator::exact(Op op, Integer a, Integer b, const ExprNode& e) {
  if (const auto result = arithmetic(op, a, b)) return *result;
  throw InputError(Code::Overflow, "integer overflow: the result can be too large for 64 bits", e.where);
}

Linear Translator::checked(Linear sum, const ExprNode& e) {
  Integer reach = sum.constant;
  const auto small = [](Integer x) { return x > -largest_sum && x < largest_sum; };
  for (const Weighted& term : sum.terms) {
    if (small(reach) && small(term.weight)) reach = std::abs(reach) + std::abs(term.weight);
    if (small(reach) && small(term.weight)) continue;
    throw InputError(Code::Overflow, "integer overflow: a number that depends on what was heard must stay below 2^60",
                     e.where);
  }
  return sum;
}

void Translator::add(Linear& sum, const Linear& value, Integer factor, Lit on, const ExprNode& e) {
  const auto term = [&](Lit lit, Integer weight) {
    if (lit == no || weight == 0) return;
    weight = exact(Op::Multiply, weight, factor, e);
    if (lit == yes) sum.constant = exact(Op::Add, sum.constant, weight, e);
    if (lit != yes) sum.terms.push_back({lit, weight});
  };
  term(on, value.constant);
  for (const Weighted& part : value.terms) term(c_.both(on, part.lit), part.weight);
}

Cases Translator::cases(const Linear& value, const ExprNode& e) {
  Cases found{{value.constant, yes}};
  for (const auto& [lit, weight] : value.terms) {
    Cases next;
    for (const auto& [x, on] : found) {
      next[x] = c_.either(next[x], c_.both(on, !lit));
      next[x + weight] = c_.either(next[x + weight], c_.both(on, lit));
    }
    found = std::move(next);
    if (std::ssize(found) > limits::value_cases) {
      throw InputError(Code::Limit,
                       fmt::format("this is not linear in what was heard, and an operand is past the limit of {} "
                                   "possible values",
                                   limits::value_cases),
                       e.where);
    }
  }
  return found;
}

Cases Translator::split(const Expr& expr) {
  const ExprNode& e = *expr;
  if (e.op == Op::Stored) return stored_cases(e);
  if (e.op == Op::Previous || e.op == Op::Initially) return earlier(e, [&] { return cases_of(e.args[0]); });
  if (is_arithmetic(e.op)) return combined(e.op, cases_of(e.args[0]), cases_of(e.args[1]), e);
  Cases found;
  if (e.op == Op::Index) {
    indexed(e, std::ssize(e.args) - 1, [&](Integer i, Lit on) { merge(c_, found, cases_of(e.args[i]), on); });
  } else if (e.op == Op::Sum) {
    found = {{0, yes}};
    each(e, [&](Lit on) {
      c_.spend(std::ssize(found));
      Cases term{{0, !on}};
      merge(c_, term, guarded(on, [&] { return cases_of(e.args[1]); }), on);
      found = combined(Op::Add, found, term, e);
      return true;
    });
  } else {
    found = cases(number(expr), e);
  }
  return found;
}

Cases Translator::combined(Op op, const Cases& a, const Cases& b, const ExprNode& e) {
  Lit undefined = no;
  Cases result = combine(c_, op, a, b, undefined);
  hazard(undefined, "overflow or division by zero", e);
  return result;
}

Cases Translator::extremes(const ExprNode& e) {
  SymbolicSet members = set(e.args[0]);
  if (e.op == Op::Greatest) std::reverse(members.begin(), members.end());
  Cases found;
  Lit none_yet = yes;
  for (const auto& [x, on] : members) {
    if (c_.both(none_yet, on) != no) found[x] = c_.both(none_yet, on);
    none_yet = c_.both(none_yet, !on);
  }
  hazard(none_yet, e.op == Op::Least ? "min of an empty set" : "max of an empty set", e);
  return found;
}

Linear Translator::calculate(const ExprNode& e, const Linear& a, const Linear& b) {
  Linear result;
  if (e.op == Op::Add || e.op == Op::Subtract) {
    if (a.terms.empty() && b.terms.empty()) return {exact(e.op, a.constant, b.constant, e), {}};
    result = a;
    add(result, b, e.op == Op::Add ? 1 : -1, yes, e);
  } else if (e.op == Op::Multiply) {
    const bool swapped = a.terms.size() > b.terms.size();
    const Linear& few = swapped ? b : a;
    add(result, swapped ? a : b, few.constant, yes, e);
    for (const auto& [lit, weight] : few.terms) add(result, swapped ? a : b, weight, lit, e);
  } else {
    Cases outcomes;
    const Cases tops = cases(a, e);
    for (const auto& [divisor, on] : cases(b, e)) {
      if (divisor == 0) hazard(on, "division by zero", e);
      if (divisor == 0) continue;
      for (const auto& [top, also] : tops) {
        Lit& outcome = outcomes[exact(e.op, top, divisor, e)];
        outcome = c_.either(outcome, c_.both(on, also));
      }
    }
    for (const auto& [x, on] : outcomes) add(result, {x, {}}, 1, on, e);
  }
  return result;
}

Lit Translator::ordered(const Linear& a, const Linear& b, const ExprNode& e) {
  if (a.terms.empty()) return at_least(c_, b, a.constant);
  Linear difference;
  add(difference, a, -1, yes, e);
  if (b.terms.empty()) return at_least(c_, difference, -std::clamp(b.constant, -2 * largest_sum, 2 * largest_sum));
  add(difference, b, 1, yes, e);
  return at_least(c_, difference, 0);
}

}  // namespace heardof::conditions
