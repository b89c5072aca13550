// When the windows of a term, a few consecutive rounds each, start to repeat.
#pragma once

#include "analysis/condition_memory.hpp"
#include "terms/term.hpp"

namespace heardof {

/// A strategy whose answer is a function of the phase of the round, of `self`, and of the rounds from `depth` before
/// the current one on.
struct Window {
  Cycle cycle;
  Round depth = 0;
};

/// Here and in the next two, n may be `all_processes`. The cycle then says only whether all rounds are alike.
std::optional<Window> window_of(const Term& strategy, int n);

/// Whether a strategy reads no round but the current one.
bool memoryless(const Term& strategy, int n);

/// It reads neither the past nor the number of its round.
bool ignores_history(const Term& strategy, int n);

/// The cycle of what a predicate allows in the `width` rounds that end at round r. A heard-of predicate in it must be
/// valid.
std::optional<Cycle> cycle_of(const Term& predicate, Round width, int n);

/// A predicate, this one or a part of it, whose cells can hold the same sets.
Term with_same_sets(const Term& predicate);

/// The rounds that minimal_oblivious has to look at. Throws InputError if they have no known end.
Round oblivious_rounds(const Term& minimal_oblivious, int n);

}  // namespace heardof
