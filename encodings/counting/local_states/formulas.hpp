// Z3's connectives with constants folded, so that what cannot happen is seen without a query.
#pragma once

#include <z3++.h>

#include <vector>

namespace heardof::local_states {

using Formula = z3::expr;
/// An integer term.
using Count = z3::expr;

Formula both(const Formula& a, const Formula& b);
Formula either(const Formula& a, const Formula& b);
Formula negated(const Formula& a, bool really = true);
inline Formula entails(const Formula& a, const Formula& b) { return either(negated(a), b); }
Formula all_of(z3::context& z3, const std::vector<Formula>& parts);
Formula any_of(z3::context& z3, const std::vector<Formula>& parts);

Count total(z3::context& z3, const std::vector<Count>& parts);
Count minus(const Count& a, const Count& b);
/// The count where the formula holds, and otherwise 0.
Count only_if(const Formula& on, const Count& count);
Formula at_most(const Count& a, const Count& b);
inline Formula positive(const Count& count) { return at_most(count.ctx().int_val(1), count); }

}  // namespace heardof::local_states
