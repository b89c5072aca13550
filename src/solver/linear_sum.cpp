#include "solver/linear_sum.hpp"

#include <numeric>

#include "terms/evaluate.hpp"

namespace heardof {
namespace {

Integer exactly_computed(Op op, Integer a, Integer b) {
  const auto result = arithmetic(op, a, b);
  if (!result || *result == std::numeric_limits<Integer>::min()) throw GaveUp("a coefficient does not fit in 64 bits");
  return *result;
}

}  // namespace

std::optional<std::int64_t> numeral_of(const z3::expr& term) {
  std::int64_t value = 0;
  return term.is_numeral() && term.is_numeral_i64(value) ? std::optional(value) : std::nullopt;
}

std::int64_t LinearSum::factor_of(unsigned id) const {
  const auto found = summands.find(id);
  return found == summands.end() ? 0 : found->second.factor;
}

LinearSum& LinearSum::add(const LinearSum& other, std::int64_t times) {
  const auto raised = [&](Integer own, Integer by) {
    return exactly_computed(Op::Add, own, exactly_computed(Op::Multiply, by, times));
  };
  constant = raised(constant, other.constant);
  for (const auto& [id, summand] : other.summands) {
    const auto own = summands.try_emplace(id, Summand{summand.atom, 0}).first;
    if ((own->second.factor = raised(own->second.factor, summand.factor)) == 0) summands.erase(own);
  }
  return *this;
}

LinearSum LinearSum::tightened() const {
  Integer divisor = 0;
  for (const auto& entry : summands) divisor = std::gcd(divisor, entry.second.factor);
  if (divisor <= 1) return *this;
  LinearSum result = *this;
  for (auto& entry : result.summands) entry.second.factor /= divisor;
  result.constant = -exactly_computed(Op::Divide, -constant, divisor);
  return result;
}

z3::expr LinearSum::term(z3::context& z3) const {
  z3::expr_vector parts(z3);
  for (const auto& [id, summand] : summands)
    parts.push_back(summand.factor == 1 ? summand.atom : z3.int_val(summand.factor) * summand.atom);
  if (constant != 0 || parts.empty()) parts.push_back(z3.int_val(constant));
  return parts.size() == 1 ? parts[0] : z3::sum(parts);
}

LinearSum sum_of(const z3::expr& term, const std::function<LinearSum(const z3::expr&)>& other) {
  if (const auto value = numeral_of(term)) return {{}, *value};
  const Z3_decl_kind kind = term.decl().decl_kind();
  if (kind == Z3_OP_UMINUS) return sum_of(term.arg(0), other).times(-1);
  if (kind != Z3_OP_ADD && kind != Z3_OP_SUB && kind != Z3_OP_MUL) return other(term);
  LinearSum sum = sum_of(term.arg(0), other);
  for (unsigned i = 1; i < term.num_args(); ++i) {
    const LinearSum next = sum_of(term.arg(i), other);
    if (kind != Z3_OP_MUL) {
      sum.add(next, kind == Z3_OP_ADD ? 1 : -1);
    } else if (sum.summands.empty() || next.summands.empty()) {
      sum = sum.summands.empty() ? next.times(sum.constant) : sum.times(next.constant);
    } else {
      throw GaveUp("a formula is not linear");
    }
  }
  return sum;
}

}  // namespace heardof
