// From a formula with unknowns of its own to a short condition on n and the parameters.
#pragma once

#include "driver/every_n/wording.hpp"

namespace heardof {

/// A set of instances.
struct Shadow {
  /// Over the sizes alone.
  z3::expr formula;
  /// Each says that it is at most 0. The formula is a Boolean combination of these.
  std::vector<LinearSum> bounds;
};

/// The instances at which some values of its other unknowns make a formula true. Throws GaveUp.
Shadow shadow_of(const z3::expr& formula, const Sizes& sizes);

/// Source text that is true of just those instances that are outside the shadow.
std::string condition_outside(const Shadow& shadow, const Sizes& sizes, const Wording& wording);

}  // namespace heardof
