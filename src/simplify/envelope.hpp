// Simple terms around and inside a given one.
#pragma once

#include "terms/term.hpp"

namespace heardof {

/// Terms that each hold all of `term`, and only count faults.
std::vector<Term> envelopes(const Term& term, int n);

/// Whether the losses of its parts add up to no more than `count`.
bool loses_at_most(const Term& predicate, Integer count, int n);

/// Whether no round lacks messages of more than `count` senders, by the same sums.
bool silences_at_most(const Term& predicate, Integer count, int n);

/// A predicate that constrains each cell on its own and holds all of a heard-of predicate. With `repeating`
/// it takes in more collections where that makes its rounds repeat.
Term product_around(const Term& heard_of, int n, bool repeating);

/// One that lies within a heard-of predicate. Null if none is known. With `repeating` it gives up some of its
/// collections where that makes its rounds repeat.
Term product_inside(const Term& heard_of, int n, bool repeating);

}  // namespace heardof
