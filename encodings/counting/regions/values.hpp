// Conditions and numbers, in terms of the sizes of sets.
#pragma once

#include "encodings/counting/regions/constants.hpp"

namespace heardof::regions {

/// Where a condition is evaluated.
struct EvaluationPoint {
  const View& view;
  /// The round before the one that the term takes for its round 1.
  z3::expr start;
  int row = 0;
  std::size_t self = 0;
};

/// A number or a condition. Quantifiers over receivers range over those of the view. Throws Uncountable and TooNarrow.
z3::expr value_of(const Expr& expr, const EvaluationPoint& place, Count& count);
/// For one that reads no state.
z3::expr value_of(const Expr& expr, const std::map<Integer, z3::expr>& variables, Count& count);

}  // namespace heardof::regions
