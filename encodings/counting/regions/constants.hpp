// Constant sets and factors.
#pragma once

#include "encodings/counting/regions/view.hpp"

namespace heardof::regions {

/// Whether an expression is the set 1..n.
bool is_all(const Expr& set, const Sizes& sizes);
/// Whether a set plainly has only processes.
bool has_only_processes(const Expr& set, const Sizes& sizes);
/// Whether an expression is the sum, over all rounds so far, of the messages that have not come.
bool counts_lacking(const Expr& e, const Sizes& sizes);
/// Throws Uncountable unless one of them is constant.
z3::expr product_of(const z3::expr& a, const z3::expr& b, Location where);
/// Throws Uncountable if it is too irregular.
Set set_of(const IntegerSet& members, Count& count, Location where);

}  // namespace heardof::regions
