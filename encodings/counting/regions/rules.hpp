// The rules of src/simplify for terms whose counts are expressions. Counting answers their questions of arithmetic.
#pragma once

#include "analysis/total_collection.hpp"
#include "encodings/counting/sizes.hpp"

namespace heardof::regions {

/// It refers to `sizes`.
ConditionOracle oracle_for(const Sizes& sizes);

/// An equal term, at every instance at which it is no input error and its heard-of predicates exist.
Term normal_form(const Term& term, const Sizes& sizes);

/// Whether a goal in normal form holds part by part, in all rounds and at every instance. This reaches terms that
/// remember all rounds, which no window does. `false` says nothing.
bool holds_by_parts(const Claim& goal, const Sizes& sizes);

}  // namespace heardof::regions
