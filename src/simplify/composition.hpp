// Proving an inclusion from inclusions between the parts.
#pragma once

#include <functional>

#include "terms/term.hpp"

namespace heardof {

/// Whether `a` lies within `b`, for a pair of parts that the rules cannot split further.
using Decider = std::function<bool(const Term& a, const Term& b)>;

/// Whether the rules show that `a` lies within `b`. With a predicate and a strategy that does not look ahead, this
/// means that the strategy accepts every process's own prefixes, which is validity. Without a decider the proof is for
/// all rounds; with one, for the rounds that it answers for, which must reach the horizon of any look-ahead.
bool follows(const Term& a, const Term& b, int n, const Decider& decider = nullptr);

}  // namespace heardof
