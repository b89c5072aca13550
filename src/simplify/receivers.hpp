// A predicate as one receiver gets it, where only its products tell receivers apart.
#pragma once

#include "terms/term.hpp"

namespace heardof {

/// Gives every receiver the views that the predicate gives to q.
Term at_receiver(const Term& predicate, Process q);

/// At most `most` receivers, process 1 first, such that each other one can be given just the views that one of them
/// can. Empty if the text of the predicate shows no such list.
std::vector<Process> kinds_of_receiver(const Term& predicate, int n, std::size_t most);

/// A minimal strategy as a union over the receiver whose views it takes, so that its predicate is written out once and
/// not n times. Null where that does not apply.
Term for_chosen_receiver(const Term& minimal, int n);

}  // namespace heardof
