// Checking a counterexample against the definitions.
#pragma once

#include "semantics/counterexample.hpp"
#include "semantics/run.hpp"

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

/// The box that holds the collections which would match what an asymmetry points at.
Box counterpart(Relation relation, const Collection& collection, const Asymmetry& asymmetry);

/// Throws Rejected unless the counterexample refutes the claim at its round. Every "is a member" is checked with plain
/// code. Returns whether the "is not a member" half took the oracle's word.
bool replay(const Claim& claim, const Counterexample& counterexample, Definitions& definitions);

}  // namespace heardof
