// Replay checks a counterexample against the definitions, independently of the engine that found it. No claim is
// reported to fail, and no saved failure is shown, until its counterexample has been replayed.
#pragma once

#include "semantics/counterexample.hpp"
#include "semantics/system.hpp"
#include "terms/statement.hpp"

namespace heardof {

/// A strategy that a claim needs to be valid for a predicate.
struct Obligation {
  Term strategy;
  Term predicate;
  /// The claim at bound b needs validity up to round b + extra,
  Round extra = 0;
  /// and in any case up to this one.
  Round at_least = 0;

  [[nodiscard]] Round needed(Round bound) const { return std::max(bound + extra, at_least); }
  /// The least bound at which a stall in this round refutes the claim.
  [[nodiscard]] Round refutes_at(Round stall) const { return stall <= at_least ? 1 : std::max(1, stall - extra); }
};

/// Every `ho(f, P)` that a claim mentions, inner ones first, and last the claim itself if it is one of validity.
std::vector<Obligation> obligations_of(const Claim& claim, int n);

/// The `obligation` of a stall of the Deployment itself, which comes after those of its predicate.
int own_obligation(const Deployment& claim, int n);

/// How many rounds past its bound the claim needs the heard-of predicates in its predicate.
Round rounds_past_bound(const Deployment& claim, int n);

/// Throws Rejected unless the counterexample refutes the statement at its round. A stall of a heard-of predicate inside
/// the statement counts too. Every "is a member" is checked with plain code. Returns whether the "is not a member" half
/// took the oracle's word.
bool replay(const Statement& statement, const Counterexample& counterexample, Definitions& definitions);
bool replay(const Claim& claim, const Counterexample& counterexample, Definitions& definitions);
bool replay(const Deployment& claim, const Counterexample& counterexample, Definitions& definitions);
bool replay(const Invariance& claim, const Counterexample& counterexample, Definitions& definitions);

}  // namespace heardof
