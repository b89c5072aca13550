// The table of operators against concrete evaluation.
#include <gtest/gtest.h>

#include <algorithm>
#include <tuple>

#include "terms/evaluate.hpp"

namespace heardof {
namespace {

std::vector<Expr> small_constants(Type type) {
  if (type == Type::Boolean) return {boolean(false), boolean(true)};
  if (type == Type::Number) return {number(-2), number(0), number(1), number(2)};
  return {constant_set({}), constant_set({1}), constant_set({2}), constant_set({1, 2})};
}

bool is_below(const Expr& low, const Expr& high) {
  const Value a = evaluate_constant(low);
  const Value b = evaluate_constant(high);
  return a.number <= b.number && std::includes(b.set.begin(), b.set.end(), a.set.begin(), a.set.end());
}

TEST(Operators, EachBinaryOneHasThePolaritiesOfItsRow) {
  using enum Type;
  const std::vector<std::tuple<Op, Type, Type>> signatures{
      {Op::Add, Number, Number},   {Op::Subtract, Number, Number}, {Op::Multiply, Number, Number},
      {Op::Range, Number, Number}, {Op::Intersect, Set, Set},      {Op::Unite, Set, Set},
      {Op::Without, Set, Set},     {Op::Equal, Number, Number},    {Op::AtMost, Number, Number},
      {Op::Subset, Set, Set},      {Op::In, Number, Set},          {Op::And, Boolean, Boolean},
      {Op::Or, Boolean, Boolean},  {Op::Sum, Set, Number},         {Op::Forall, Set, Boolean},
      {Op::Exists, Set, Boolean},  {Op::Filter, Set, Boolean}};
  int compared = 0;
  for (const auto& [op, first, second] : signatures) {
    for (const int i : {0, 1}) {
      const Polarity sign = operator_of(op).polarity(i);
      if (sign == Polarity::Mixed) continue;
      for (const Expr& other : small_constants(i == 0 ? second : first)) {
        for (const Expr& low : small_constants(i == 0 ? first : second)) {
          for (const Expr& high : small_constants(low->type)) {
            if (!is_below(low, high)) continue;
            const Expr before = apply(op, {i == 0 ? low : other, i == 0 ? other : low});
            const Expr after = apply(op, {i == 0 ? high : other, i == 0 ? other : high});
            EXPECT_TRUE(sign == Polarity::Positive ? is_below(before, after) : is_below(after, before))
                << operator_of(op).noun << ", argument " << i;
            ++compared;
          }
        }
      }
    }
  }
  EXPECT_GT(compared, 500);
}

}  // namespace
}  // namespace heardof
