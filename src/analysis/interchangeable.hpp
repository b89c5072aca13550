// Which processes a term cannot tell apart.
#pragma once

#include "terms/term.hpp"

namespace heardof {

/// Classes of processes such that any renaming within the classes maps each term to itself. Each class is in rising
/// order. With `rounds`, that holds only of their first so many rounds. Null terms are skipped. A term with a free
/// variable tells all apart, since the union around it may.
std::vector<std::vector<Process>> interchangeable(const std::vector<Term>& terms, int n, Round rounds = all_rounds);

/// Process numbers serve only as names, so all processes are in one class.
inline bool anonymous(const Term& term, int n) { return interchangeable({term}, n).size() == 1; }

}  // namespace heardof
