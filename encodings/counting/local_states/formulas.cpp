#include "encodings/counting/local_states/formulas.hpp"

#include <set>

namespace heardof::local_states {
namespace {

bool is_zero(const Count& count) {
  std::int64_t value = 1;
  return count.is_numeral_i64(value) && value == 0;
}

Formula junction(z3::context& z3, const std::vector<Formula>& parts, bool conjunction) {
  z3::expr_vector open(z3);
  std::set<unsigned> seen;
  for (const Formula& part : parts) {
    if (conjunction ? part.is_false() : part.is_true()) return part;
    if (!part.is_true() && !part.is_false() && seen.insert(part.id()).second) open.push_back(part);
  }
  if (open.size() <= 1) return open.empty() ? z3.bool_val(conjunction) : open[0];
  return conjunction ? z3::mk_and(open) : z3::mk_or(open);
}

}  // namespace

Formula both(const Formula& a, const Formula& b) {
  if (a.is_true() || b.is_false() || z3::eq(a, b)) return b;
  return b.is_true() || a.is_false() ? a : a && b;
}

Formula either(const Formula& a, const Formula& b) {
  if (a.is_false() || b.is_true() || z3::eq(a, b)) return b;
  return b.is_false() || a.is_true() ? a : a || b;
}

Formula negated(const Formula& a, bool really) {
  if (!really) return a;
  if (a.is_true() || a.is_false()) return a.ctx().bool_val(a.is_false());
  return a.is_not() ? a.arg(0) : !a;
}

Formula all_of(z3::context& z3, const std::vector<Formula>& parts) { return junction(z3, parts, true); }
Formula any_of(z3::context& z3, const std::vector<Formula>& parts) { return junction(z3, parts, false); }

Count total(z3::context& z3, const std::vector<Count>& parts) {
  z3::expr_vector terms(z3);
  for (const Count& part : parts) {
    if (!is_zero(part)) terms.push_back(part);
  }
  if (terms.size() <= 1) return terms.empty() ? z3.int_val(0) : terms[0];
  return z3::sum(terms);
}

Count minus(const Count& a, const Count& b) {
  if (z3::eq(a, b)) return a.ctx().int_val(0);
  return is_zero(b) ? a : a - b;
}

Count only_if(const Formula& on, const Count& count) {
  if (on.is_true() || is_zero(count)) return count;
  return on.is_false() ? on.ctx().int_val(0) : z3::ite(on, count, on.ctx().int_val(0));
}

Formula at_most(const Count& a, const Count& b) {
  std::int64_t x = 0;
  std::int64_t y = 0;
  if (a.is_numeral_i64(x) && b.is_numeral_i64(y)) return a.ctx().bool_val(x <= y);
  return z3::eq(a, b) ? a.ctx().bool_val(true) : a <= b;
}

}  // namespace heardof::local_states
