// Whether a predicate holds an infinite collection that repeats, as questions about finite stretches of it.
#pragma once

#include "terms/term.hpp"

namespace heardof {

/// From round `start` + 1 on, each round is like the one `period` later.
struct Repeating {
  Round start = 0;
  Round period = 1;

  /// The earliest round that is like r.
  [[nodiscard]] Round first_like(Round r) const { return r <= start ? r : start + 1 + (r - start - 1) % period; }
};

/// Rounds after+1 to last, renumbered from 1, are a prefix of the predicate.
struct Stretch {
  Term predicate;
  Round after = 0;
  Round last = 0;
};

/// The collection is in the predicate if all the stretches of one of these lists are as they say. There may be other
/// ways, for which no list is known.
std::vector<std::vector<Stretch>> ways_for_ever(const Term& predicate, const Repeating& collection, int n);

}  // namespace heardof
