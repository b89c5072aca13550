// Conditions that only gain from more messages.
#pragma once

#include "terms/expr.hpp"

namespace heardof {

/// Hearing more never makes the condition false. `false` says nothing.
bool monotone(const Expr& condition, int n);

}  // namespace heardof
