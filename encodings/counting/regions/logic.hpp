// Connectives that fold constants, so that what is known never reaches the solver.
#pragma once

#include <z3++.h>

#include <vector>

#include "solver/linear_sum.hpp"

namespace heardof::regions {

inline z3::expr negated(const z3::expr& a) {
  if (a.is_true() || a.is_false()) return a.ctx().bool_val(a.is_false());
  return a.is_not() ? a.arg(0) : !a;
}

inline z3::expr both(const z3::expr& a, const z3::expr& b) {
  if (a.is_true() || b.is_false() || z3::eq(a, b)) return b;
  return b.is_true() || a.is_false() ? a : a && b;
}

inline z3::expr either(const z3::expr& a, const z3::expr& b) {
  if (a.is_false() || b.is_true() || z3::eq(a, b)) return b;
  return b.is_false() || a.is_true() ? a : a || b;
}

inline z3::expr provided(const z3::expr& condition, const z3::expr& a) { return either(negated(condition), a); }

/// For sets.
inline z3::expr without(const z3::expr& a, const z3::expr& b) {
  return z3::eq(a, b) ? a.ctx().bool_val(false) : both(a, negated(b));
}
inline z3::expr differing(const z3::expr& a, const z3::expr& b) { return either(without(a, b), without(b, a)); }

inline z3::expr choose(const z3::expr& condition, const z3::expr& a, const z3::expr& b) {
  if (condition.is_true() || z3::eq(a, b)) return a;
  if (condition.is_false()) return b;
  return a.is_bool() ? either(both(condition, a), both(negated(condition), b)) : z3::ite(condition, a, b);
}

/// A numeral if the term is constant.
inline z3::expr folded(const z3::expr& term) { return sum_of(term).term(term.ctx()); }

inline z3::expr at_most(const z3::expr& a, const z3::expr& b) {
  const auto gap = numeral_of(folded(a - b));
  return gap ? a.ctx().bool_val(*gap <= 0) : a <= b;
}
inline z3::expr below(const z3::expr& a, const z3::expr& b) { return negated(at_most(b, a)); }
inline z3::expr equal(const z3::expr& a, const z3::expr& b) {
  const auto gap = numeral_of(folded(a - b));
  return gap ? a.ctx().bool_val(*gap == 0) : a == b;
}
inline z3::expr greater_of(const z3::expr& a, const z3::expr& b) { return choose(at_most(a, b), b, a); }
inline z3::expr lesser_of(const z3::expr& a, const z3::expr& b) { return choose(at_most(a, b), a, b); }

inline z3::expr sum_of_all(z3::context& z3, const std::vector<z3::expr>& terms) {
  z3::expr_vector parts(z3);
  for (const z3::expr& term : terms) {
    if (numeral_of(term) != 0) parts.push_back(term);
  }
  return parts.empty() ? z3.int_val(0) : parts.size() == 1 ? parts[0] : z3::sum(parts);
}

}  // namespace heardof::regions
