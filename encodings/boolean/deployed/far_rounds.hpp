// Bounds on a condition in a state of which the far rounds are known only by who has sent something in them.
#pragma once

#include "terms/expr.hpp"
#include "terms/process.hpp"

namespace heardof::unrolling {

/// Let round `top` + 1 of a state be the union of all the rounds after `top` of a real one, and the later ones empty.
/// If `upper`, the result is true of that state whenever the condition is true of the real one; otherwise only then.
/// The condition reads no `r`, and its quantifiers have ends.
Expr bound_on(const Expr& condition, Round top, bool upper, int n);

}  // namespace heardof::unrolling
