// Bounds on the value of an expression, as two lines in the round number. Every bound errs outward.
#pragma once

#include <array>
#include <limits>

#include "terms/expr.hpp"

namespace heardof {

using Real = long double;
inline constexpr Real unbounded = std::numeric_limits<Real>::infinity();

/// slope * r + offset
struct Line {
  Real slope = 0;
  Real offset = 0;
};

/// In every round r >= 1, low(r) <= value <= high(r). For a set, this holds of every member.
struct Bounds {
  Line low{0, -unbounded};
  Line high{0, unbounded};

  static Bounds between(Real least, Real most) { return {{0, least}, {0, most}}; }
  /// The extremes over all rounds.
  [[nodiscard]] Real least() const { return low.slope < 0 ? -unbounded : low.slope + low.offset; }
  [[nodiscard]] Real most() const { return high.slope > 0 ? unbounded : high.slope + high.offset; }
  [[nodiscard]] Real magnitude() const;
  [[nodiscard]] bool bounded() const { return magnitude() < unbounded; }
};

Bounds operator-(const Bounds& a, const Bounds& b);

/// Bounds expressions under what is known of the variables in scope. A number that is bound out of sight may be any,
/// and a chosen set brings its own universe. With n = 0, the number of processes is unknown.
class BoundsScope {
 public:
  explicit BoundsScope(int n) : n_(n) {}
  [[nodiscard]] int n() const { return n_; }
  [[nodiscard]] Bounds of(const Expr& expr) const;
  [[nodiscard]] BoundsScope with(Integer id, const Bounds& span) const;
  /// The same for these rounds only. A range without an end then stops at the last, or at its start if that is later.
  [[nodiscard]] BoundsScope in_rounds(Integer first, Integer last) const;
  /// The scope of the body of a sum or quantifier.
  [[nodiscard]] BoundsScope inside(const Expr& binder) const { return with(binder->number, of(binder->args[0])); }

 private:
  int n_;
  Bounds round_{{1, 0}, {1, 0}};
  std::array<Bounds, 64> variables_{};
};

/// How far past the current round a condition can read. Throws InputError if that has no bound.
int lookahead_of(const Expr& condition, const BoundsScope& spans);

/// An upper estimate of the steps that evaluating `expr` takes in rounds up to `round`.
Real cost_of(const Expr& expr, const BoundsScope& spans, Real round);

}  // namespace heardof
