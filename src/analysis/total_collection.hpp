// Predicates under which every message may arrive.
#pragma once

#include <functional>

#include "terms/statement.hpp"

namespace heardof {

/// Whether a condition is true at every instance, in every round of the total collection. `false` says nothing. The
/// analyses and rules that take one also apply to the terms of a Family: n is then `all_processes`, a count may be an
/// expression, and their answer is right at every instance at which the term is no input error.
using ConditionOracle = std::function<bool(const Expr&)>;

/// Every prefix of the total collection is in the predicate. `false` says nothing.
bool contains_total(const Term& predicate, int n, const ConditionOracle& oracle = nullptr);
/// The infinite total collection is in the predicate. That is more: `total ~> P` has all its prefixes, whatever P is.
bool contains_total_for_ever(const Term& predicate, int n);

}  // namespace heardof
