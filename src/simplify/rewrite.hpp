// Rewriting terms into equal ones that are cheaper to encode.
#pragma once

#include "analysis/total_collection.hpp"
#include "simplify/techniques.hpp"

namespace heardof {

/// A term with the same prefixes or states, for as many rounds as the heard-of predicates in it are valid.
Term simplify(const Term& term, int n, const Techniques& techniques);

/// The same by the rules that do not read n, for a term whose counts may be expressions. The result may have powers.
Term simplify_for_every_n(const Term& term, const ConditionOracle& oracle);

/// A predicate that allows the same graphs in each single round, and is no harder to encode.
Term simplify_one_round(const Term& predicate, int n);

}  // namespace heardof
