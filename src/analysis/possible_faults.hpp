// Expressions whose evaluation might go wrong.
#pragma once

#include "analysis/value_bounds.hpp"

namespace heardof {

/// `false` is a proof that no state reaches a division by zero, an index out of range or the like, whatever guards it.
bool can_fault(const Expr& e, const BoundsScope& scope);

}  // namespace heardof
