// An invariant over counts that proves a claim for all rounds.
#pragma once

#include "encodings/counting/local_states/rounds.hpp"

namespace heardof::census {

struct Invariant {
  /// What it is, for the result.
  std::string argument;
  /// Whether a run may reach an assignment. It needs the census to be alive.
  std::function<bool(const Step&)> may_reach;
};

/// It holds for the instances that meet `assumed` and, afterwards, `census.scope()`. Empty if none was found. Throws
/// Uncountable and GaveUp.
std::optional<Invariant> infer_invariant(Census& census, const Formula& assumed);

}  // namespace heardof::census
