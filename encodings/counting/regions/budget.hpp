// Terms that come down to a number of senders that may be missing.
#pragma once

#include "encodings/counting/regions/view.hpp"
#include "terms/term.hpp"

namespace heardof::regions {

struct Budget {
  /// No cell or state of the term lacks more senders of its round than this. Negative if there is none at all.
  z3::expr most;
  /// For a strategy: it accepts every state that does not. For a predicate: any receiver can lack any such set in any
  /// round, after rounds in which everything arrived.
  bool attained = false;
};

/// Empty if none is known.
std::optional<Budget> budget_of(const Term& term, Count& count);
/// The budget of the combination of two terms.
z3::expr combined(const z3::expr& a, const z3::expr& b);

enum class Faults { Senders, Messages };
/// A bound on the senders of which a whole collection loses anything, or on the messages that it loses. Empty if none
/// is known. Throws Uncountable.
std::optional<z3::expr> most_faults(const Term& predicate, Faults what, Count& count);

}  // namespace heardof::regions
