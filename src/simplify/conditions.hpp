// Substitution for the leaves of a condition.
#pragma once

#include <functional>

#include "terms/expr.hpp"

namespace heardof {

/// Whether a condition is `heard == all`.
bool demands_everyone(const Expr& condition, int n);

/// Drops what is trivial at the top of an expression that cannot reach a run-time error.
Expr tidied(const Expr& e);

/// Replaces each node that `replacement` gives an expression for, and drops what that makes trivial. The condition must
/// be one that cannot reach a run-time error.
Expr replaced(const Expr& condition, const std::function<Expr(const ExprNode&)>& replacement);

}  // namespace heardof
