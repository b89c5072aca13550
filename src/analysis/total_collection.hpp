// Predicates under which every message may arrive.
#pragma once

#include "terms/term.hpp"

namespace heardof {

/// Every prefix of the total collection is in the predicate. `false` says nothing.
bool contains_total(const Term& predicate, int n);
/// The infinite total collection is in the predicate. That is more: `total ~> P` has all its prefixes, whatever P is.
bool contains_total_for_ever(const Term& predicate, int n);

}  // namespace heardof
