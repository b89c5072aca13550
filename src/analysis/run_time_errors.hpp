// Expressions whose evaluation might go wrong.
#pragma once

#include "analysis/value_bounds.hpp"

namespace heardof {

/// `false` is a proof that no state reaches a division by zero, an index out of range or the like, whatever guards it.
/// A number that grows with the round counts as an overflow only in a scope of some rounds.
bool can_go_wrong(const Expr& e, const BoundsScope& scope);
/// The same for overflow alone, in a scope of some rounds. Values that repeat on the mathematical integers need not do
/// so in 64 bits. A number that has no bound because n or a variable is unknown counts only if it grows with the round.
bool can_overflow(const Expr& e, const BoundsScope& scope);

}  // namespace heardof
