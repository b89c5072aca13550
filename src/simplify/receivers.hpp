// Terms as one receiver sees them.
#pragma once

#include "terms/term.hpp"

namespace heardof {

/// With q for `self`. A minimal strategy is the same for every process, and stays as it is.
Term at_receiver(const Term& term, Process q);

/// Whether nothing outside its minimal strategies depends on who the receiver is.
bool same_for_receivers(const Term& term);

/// The first candidate of each kind. Receivers are of one kind if the text of each term shows that it gives them the
/// same views, or accepts the same states of them. Empty if there may be more than `most` kinds. Null terms are
/// skipped.
std::vector<Process> kinds_of_receiver(const std::vector<Term>& terms, const std::vector<Process>& candidates,
                                       std::size_t most);

/// Whether a collection is in a predicate as soon as what each receiver gets is. `false` says nothing.
bool receiver_by_receiver(const Term& predicate, int n);

/// Receivers that a predicate never deprives of a message. There may be others.
ProcessSet spared_receivers(const Term& predicate, int n);

/// A minimal strategy as a union over the receiver whose views it takes, so that its predicate is written out once and
/// not n times. Null where that does not apply.
Term for_chosen_receiver(const Term& minimal, int n);

}  // namespace heardof
