// Integer terms of Z3 as sums with constant coefficients.
#pragma once

#include <z3++.h>

#include <cstdint>
#include <functional>
#include <map>
#include <optional>

namespace heardof {

std::optional<std::int64_t> numeral_of(const z3::expr& term);

/// Arithmetic on it throws GaveUp on overflow.
struct LinearSum {
  struct Summand {
    z3::expr atom;
    std::int64_t factor = 0;
  };
  /// By the atom's id. No factor is 0.
  std::map<unsigned, Summand> summands;
  std::int64_t constant = 0;

  static LinearSum of_atom(const z3::expr& atom) { return {{{atom.id(), {atom, 1}}}, 0}; }
  [[nodiscard]] std::int64_t factor_of(unsigned id) const;
  /// Adds a multiple of another sum.
  LinearSum& add(const LinearSum& other, std::int64_t times = 1);
  [[nodiscard]] LinearSum times(std::int64_t factor) const { return LinearSum().add(*this, factor); }
  [[nodiscard]] LinearSum plus(std::int64_t number) const { return LinearSum{{}, number}.add(*this); }
  /// The sum with coprime factors that is at most 0 for the same integers.
  [[nodiscard]] LinearSum tightened() const;
  [[nodiscard]] z3::expr term(z3::context& z3) const;
};

/// `other` is asked about each subterm that is no numeral, sum, difference or multiple.
LinearSum sum_of(const z3::expr& term, const std::function<LinearSum(const z3::expr&)>& other = LinearSum::of_atom);

}  // namespace heardof
