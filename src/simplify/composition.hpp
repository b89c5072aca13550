// Proving an inclusion from inclusions between the parts.
#pragma once

#include <functional>

#include "analysis/total_collection.hpp"

namespace heardof {

/// Whether `a` lies within `b`, for a pair of parts that the rules cannot split further.
using Decider = std::function<bool(const Term& a, const Term& b)>;

/// Whether the rules show that `a` lies within `b`. With a predicate and a strategy that does not look ahead, this
/// means that the strategy accepts every process's own prefixes, which is validity. Without a decider the proof is for
/// all rounds; with one, for the rounds that it answers for, which must reach the horizon of any look-ahead. With an
/// oracle, the decider must answer for all rounds and every instance.
bool follows(const Term& a, const Term& b, int n, const Decider& decider = nullptr,
             const ConditionOracle& oracle = nullptr);

/// The count of a Crash, a Loss or a Power.
inline Expr amount_of(const Term& term) { return term->amount ? term->amount : number(term->count, term->where); }

}  // namespace heardof
