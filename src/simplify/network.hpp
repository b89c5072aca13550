// A predicate of a simple shape around a given one.
#pragma once

#include "analysis/predicate_symmetries.hpp"
#include "terms/term.hpp"

namespace heardof {

/// The collections that meet all three.
struct Network {
  /// As the condition of a `product`.
  Expr cell;
  /// As that of an `every_round`.
  Expr graph;
  /// If set, F of `crash(F)`.
  Expr crashes;
  /// They are known to be those of the predicate and no more, as far as that exists.
  bool exact = false;
};

/// It holds every collection of the predicate. For a Family, n is `all_processes`.
Network network_around(const Term& predicate, int n);

}  // namespace heardof
