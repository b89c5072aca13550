// Predicates as a single receiver sees them.
#pragma once

#include "engines/context.hpp"

namespace heardof {

/// For a simplified predicate that has been checked: one that gives each single receiver the same views.
Term for_one_receiver(const Term& predicate, const Context& context);

/// For a simplified claim that has been checked: one with the same verdict, in which an `every_round` that is only
/// asked about one receiver at a time is a product where that is shown to make no difference. For a symmetry, `left` is
/// the predicate so replaced, and `right` the one that its views are looked for in.
Claim projected(const Claim& claim, const Context& context);

}  // namespace heardof
