// A Deployment as the guards of its moves and the budgets of its faults.
#pragma once

#include "encodings/counting/flows/guards.hpp"
#include "terms/deployment.hpp"

namespace heardof::flows {

struct Setup {
  /// Throws Uncountable.
  Setup(const Deployment& deployment, const Sizes& instance);

  /// True if the instance is an input error: an empty product, or a jump to infinitely many rounds.
  [[nodiscard]] z3::expr ill_formed() const;
  /// Whether the product lets a process go without `missing` messages of a round, its own among them unless `own`.
  [[nodiscard]] z3::expr spares(const z3::expr& round, const z3::expr& self, const z3::expr& missing,
                                const z3::expr& own) const;

  const Deployment& claim;
  Sizes sizes;
  Guards guards;
  z3::expr halts;
  z3::expr byzantine;
  z3::expr restarts;
  /// `far` for no limit.
  int buffer;
  int resend;
  // The predicate is loss(losses) * crash(crashes) * product(product). The last may be null.
  z3::expr losses;
  z3::expr crashes;
  Expr product;
};

/// Whether a budget is the constant 0.
inline bool none(const z3::expr& budget) { return z3::eq(budget, budget.ctx().int_val(0)); }

}  // namespace heardof::flows
