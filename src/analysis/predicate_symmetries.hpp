// Symmetries between receivers and between rounds that the text of a term shows. `true` is a proof, and `false` says
// nothing.
#pragma once

#include "terms/term.hpp"

namespace heardof {

/// Nothing depends on who the receiver is, so receivers can be renamed apart from senders.
bool receiver_blind(const Term& term);

/// Whether an expression reads `r` other than as the round of `heard`.
bool reads_the_round(const Expr& e);

/// The condition of a Product or EveryRound is the same in every round. n may be `all_processes`.
bool ignores_round(const Term& atom, int n);

/// Contains the total collection and is symmetric up to a round. Such a predicate is also totally symmetric.
bool uniform(const Term& predicate, int n);

/// Every cell can hold the same sets, whatever its round and receiver, and can hold them after a total past.
bool timeless(const Term& predicate, int n);

}  // namespace heardof
