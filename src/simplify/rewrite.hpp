// Rewriting terms into equal ones that are cheaper to encode.
#pragma once

#include "simplify/techniques.hpp"
#include "terms/term.hpp"

namespace heardof {

/// A term with the same prefixes or states, for as many rounds as the heard-of predicates in it are valid.
Term simplify(const Term& term, int n, const Techniques& techniques);

/// A predicate that allows the same graphs in each single round, and is no harder to encode.
Term simplify_one_round(const Term& predicate, int n);

}  // namespace heardof
