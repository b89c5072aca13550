// Linear conditions on n and the parameters as source text, and back.
#pragma once

#include "encodings/counting/sizes.hpp"
#include "solver/linear_sum.hpp"

namespace heardof {

class Wording {
 public:
  /// `names` are those of the values of `sizes`.
  Wording(const std::vector<std::string>& names, const Sizes& sizes) : names_(names), sizes_(sizes) {}

  /// Its atoms are values, and quotients and remainders of such sums by constants.
  [[nodiscard]] std::string number(const LinearSum& sum) const;
  /// That the sum is at most 0.
  [[nodiscard]] std::string inequality(const LinearSum& sum) const;
  /// That the sum is 0, or is not.
  [[nodiscard]] std::string equation(const LinearSum& sum, bool equal) const;

  /// What the language makes of a condition.
  [[nodiscard]] Expr parsed(const std::string& condition) const;

 private:
  [[nodiscard]] std::size_t rank(const z3::expr& atom) const;
  [[nodiscard]] std::string multiple(const z3::expr& atom, std::int64_t factor) const;
  /// The summand that stands alone on the left.
  [[nodiscard]] const LinearSum::Summand& subject(const LinearSum& sum) const;

  const std::vector<std::string>& names_;
  const Sizes& sizes_;
};

}  // namespace heardof
