// Conditions on a round that have all receivers hear the same senders.
#pragma once

#include "terms/expr.hpp"

namespace heardof {

/// Wherever the condition of an `every_round` is true, all `heard_by(p)` are equal. `false` says nothing.
bool forces_agreement(const Expr& condition, int n);

}  // namespace heardof
