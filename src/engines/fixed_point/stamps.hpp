// Integers without a domain that matter only by their order, like the ballots of Paxos.
#pragma once

#include "analysis/condition_memory.hpp"
#include "semantics/interpreter.hpp"

namespace heardof {

struct Stamps {
  /// Positions among the variables.
  std::set<Integer> variables;
  /// The one function of the round that they are given and compared with. It never falls, and has no bound.
  Expr clock;
  /// At least each number that they start with, are given or are compared with.
  Integer greatest_constant = 0;
  /// Within it the clock is past the constants, and whether it moves depends on the phase alone.
  Cycle cycle;
  /// The claim with a stamp in place of those uses of the clock. It serves only to find the cycle of the rest.
  Invariance without_clock;
};

/// Empty unless some variables are given a clock, and all of those are only copied and compared, in the blocks alone.
std::optional<Stamps> stamps_of(const Invariance& claim, int n);

/// The state after a round with each stamp past the constants replaced by its rank, counted down from the next round's
/// clock. States of one phase that are equal in this form have the same continuations, up to the values of stamps.
Configuration ranked(Configuration state, Round round, const Stamps& stamps);

}  // namespace heardof
