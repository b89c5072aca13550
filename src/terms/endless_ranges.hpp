// How far the evaluator has to follow a range without an end, such as `exists k in r..`, in one concrete state.
#pragma once

#include <functional>
#include <span>

#include "terms/evaluate.hpp"

namespace heardof {

/// It measures what one evaluation meets, and so needs no bounds on the values that an expression might take.
class EndlessRanges {
 public:
  using Evaluate = std::function<Value(const Expr&)>;

  /// One bit for each variable in scope whose range has no end, or has an end that moves with such a variable.
  std::uint64_t variables = 0;

  /// Enters the body of a quantifier, a sum or a filter.
  void bind(const ExprNode& binder);
  /// Measures a node that has just been evaluated.
  void observe(const ExprNode& e, const Evaluate& value);

  /// The highest value among `variables`, or 0.
  [[nodiscard]] Integer highest(std::span<const Integer> values) const;
  /// How deeply the binders of an expression that may add to `variables` are nested.
  static int nesting(const Expr& e);
  /// Each later value of a variable is like one up to this, by what has been measured so far. No message and no outer
  /// variable lies past `outermost`, and `inner` is the nesting of the body.
  [[nodiscard]] Integer last(Integer outermost, int inner) const;

 private:
  /// The variables of a number, and what is left of it where they are 0.
  struct Offset {
    std::uint64_t variables = 0;
    Integer rest = 0;
    /// The product of what they are divided by.
    Integer divisor = 1;
  };

  [[nodiscard]] bool moves(const Expr& e) const;
  [[nodiscard]] Offset offset_of(const Expr& e, const Evaluate& value) const;
  void compare(const Offset& a, const Offset& b);
  void place(const Offset& round);
  void observe_membership(const Expr& x, const Expr& set, const Evaluate& value);

  Integer base_ = 0;
  Integer gap_ = 0;
  Integer period_ = 1;
};

}  // namespace heardof
