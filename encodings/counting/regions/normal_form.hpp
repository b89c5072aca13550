// The rewriting that counting needs. It does not ask for n, so it applies to a Family too.
#pragma once

#include "encodings/counting/sizes.hpp"
#include "terms/term.hpp"

namespace heardof::venn {

/// An equal term, at every instance at which it is no input error and its heard-of predicates exist.
Term normal_form(const Term& term, const Sizes& sizes);

/// Whether a predicate is known to have the collection in which everything arrives, at every instance.
bool has_total(const Term& predicate, const Sizes& sizes);

}  // namespace heardof::venn
