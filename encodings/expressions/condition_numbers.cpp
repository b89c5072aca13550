// The numbers of a circuit. A weighted sum of literals is closed under addition and multiplication, and is compared by
// one gate. Any other operation splits its operands by value, with one literal for each, and tries all pairs.
#include <fmt/format.h>

#include "encodings/expressions/translator.hpp"
#include "terms/evaluate.hpp"

namespace heardof::conditions {
namespace {

Integer exact(Op op, Integer a, Integer b, const Expr& e) {
  if (const auto result = arithmetic(op, a, b)) return *result;
  throw InputError(Code::Overflow, "integer overflow: the result can be too large for 64 bits", e->where);
}

Linear checked(Linear sum, const Expr& e) {
  Integer reach = sum.constant;
  const auto small = [](Integer x) { return x > -largest_sum && x < largest_sum; };
  for (const Weighted& term : sum.terms) {
    if (small(reach) && small(term.weight)) reach = std::abs(reach) + std::abs(term.weight);
    if (small(reach) && small(term.weight)) continue;
    throw InputError(Code::Overflow, "integer overflow: a number that depends on what was heard must stay below 2^60",
                     e->where);
  }
  return sum;
}

}  // namespace

Linear Translator::linear(const Expr& e) {
  if (const Linear* value = given(e)) return *value;
  const Scoped split(split_, by_value(e));
  return checked(as_linear(FiniteDomain::integer(e), e), e);
}

// A choice among values is split by branch even without a store, since the terms of its sum would exclude each other.
Cases Translator::cases(const Expr& e) {
  const bool chooses = e->op == Op::If || e->op == Op::Least || e->op == Op::Greatest;
  if (scene_->store == nullptr && !chooses) return as_cases(linear(e), e);
  const Scoped split(split_, true);
  return as_cases(FiniteDomain::integer(e), e);
}

void Translator::add(Linear& sum, const Linear& value, Integer factor, Lit on, const Expr& e) {
  const auto term = [&](Lit lit, Integer weight) {
    if (lit == no || weight == 0) return;
    weight = exact(Op::Multiply, weight, factor, e);
    if (lit == yes) sum.constant = exact(Op::Add, sum.constant, weight, e);
    if (lit != yes) sum.terms.push_back({lit, weight});
  };
  term(on, value.constant);
  for (const Weighted& part : value.terms) term(c_.both(on, part.lit), part.weight);
}

Linear Translator::as_linear(Number value, const Expr& e) {
  if (auto* sum = std::get_if<Linear>(&value)) return std::move(*sum);
  Linear sum;
  for (const auto& [x, on] : std::get<Cases>(value)) add(sum, {x, {}}, 1, on, e);
  return sum;
}

Cases Translator::as_cases(Number value, const Expr& e) {
  if (auto* split = std::get_if<Cases>(&value)) return std::move(*split);
  const Linear& sum = std::get<Linear>(value);
  Cases found{{sum.constant, yes}};
  for (const auto& [lit, weight] : sum.terms) {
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
                       e->where);
    }
  }
  return found;
}

Translator::Number Translator::size(const Expr& e) {
  Linear count;
  for (const auto& entry : set(e->args[0])) add(count, {1, {}}, 1, entry.second, e);
  return count;
}

Translator::Number Translator::sum(const Expr& e) {
  Linear total;
  Cases totals{{0, yes}};
  each(e, [&](const Item& item) {
    c_.spend(std::ssize(totals));
    if (split_) {
      Cases term{{0, !item.in}};
      under(item.in, [&] { merge(c_, term, cases(e->args[1]), item.in); });
      totals = combined(Op::Add, totals, term, e);
    } else {
      under(item.in, [&] { add(total, linear(e->args[1]), 1, item.in, e); });
    }
    return true;
  });
  return split_ ? Number(std::move(totals)) : Number(std::move(total));
}

Translator::Number Translator::choose_integer(const Expr& e, const Guarded<Number>& branches) {
  Linear total;
  Cases found;
  for (const auto& [on, value] : branches) {
    if (!split_) {
      add(total, std::get<Linear>(value), 1, on, e);
    } else if (e->op == Op::If) {
      include(found, std::get<Cases>(value), on);
    } else {
      // An array may have any number of entries, so its values are held to a limit.
      merge(c_, found, std::get<Cases>(value), on);
    }
  }
  return split_ ? Number(std::move(found)) : Number(std::move(total));
}

Cases Translator::combined(Op op, const Cases& a, const Cases& b, const Expr& e) {
  Lit undefined = no;
  Cases result = heardof::combine(c_, op, a, b, undefined);
  hazard(undefined, "overflow or division by zero", e);
  return result;
}

Translator::Number Translator::calculate(const Expr& e, const Number& left, const Number& right) {
  if (split_) return combined(e->op, std::get<Cases>(left), std::get<Cases>(right), e);
  const auto& a = std::get<Linear>(left);
  const auto& b = std::get<Linear>(right);
  if (a.terms.empty() && b.terms.empty() && e->op != Op::Divide && e->op != Op::Modulo) {
    const auto value = arithmetic(e->op, a.constant, b.constant);
    if (!value) note_hazard(yes, Code::Overflow, "integer overflow: the result can be too large for 64 bits", e);
    return numeral(value.value_or(0));
  }
  Linear result;
  if (e->op == Op::Add || e->op == Op::Subtract) {
    result = a;
    add(result, b, e->op == Op::Add ? 1 : -1, yes, e);
  } else if (e->op == Op::Multiply) {
    const bool swapped = a.terms.size() > b.terms.size();
    const Linear& few = swapped ? b : a;
    add(result, swapped ? a : b, few.constant, yes, e);
    for (const auto& [lit, weight] : few.terms) add(result, swapped ? a : b, weight, lit, e);
  } else {
    Cases outcomes;
    const Cases tops = as_cases(a, e);
    for (const auto& [divisor, on] : as_cases(b, e)) {
      if (divisor == 0) hazard(on, "division by zero", e);
      if (divisor == 0) continue;
      for (const auto& [top, also] : tops) {
        Lit& outcome = outcomes[exact(e->op, top, divisor, e)];
        outcome = c_.either(outcome, c_.both(on, also));
      }
    }
    return as_linear(std::move(outcomes), e);
  }
  return result;
}

Lit Translator::ordered(const Expr& e, const Number& low, const Number& high) {
  if (const auto* values = std::get_if<Cases>(&low)) return no_greater(c_, *values, std::get<Cases>(high));
  const auto& a = std::get<Linear>(low);
  const auto& b = std::get<Linear>(high);
  if (a.terms.empty()) return at_least(c_, b, a.constant);
  Linear difference;
  add(difference, a, -1, yes, e);
  if (b.terms.empty()) return at_least(c_, difference, -std::clamp(b.constant, -2 * largest_sum, 2 * largest_sum));
  add(difference, b, 1, yes, e);
  return at_least(c_, difference, 0);
}

Lit Translator::same_integer(const Expr& e, const Number& a, const Number& b) {
  return split_ ? same_value(c_, std::get<Cases>(a), std::get<Cases>(b)) : FiniteDomain::same_integer(e, a, b);
}

}  // namespace heardof::conditions
