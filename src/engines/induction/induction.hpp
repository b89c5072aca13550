// Proving validity in all rounds by induction, with Z3.
#pragma once

#include "encodings/boolean/problem.hpp"

namespace heardof {

/// The k for which k-induction shows that a strategy without look-ahead accepts every prefix of each of `selves`.
std::optional<int> prove_by_induction(const Term& strategy, const Term& predicate, const std::vector<Process>& selves,
                                      Session& session, const EncoderSettings& settings);

}  // namespace heardof
