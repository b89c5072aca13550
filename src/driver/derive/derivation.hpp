// What `heardof derive` finds out about a fault model.
#pragma once

#include "engines/decision.hpp"
#include "terms/term.hpp"

namespace heardof {

struct Derivation {
  /// Source text, checked to mean what it says.
  std::string strategy;
  std::string heard_of;
  /// False if no short condition was found, so that the texts only restate the question.
  bool closed_form = true;

  /// The strategy generates all of `heard_of`. It never generates more.
  Decision exact;
  /// The strategy dominates the minimal conservative one. A counterexample is where the latter does better.
  Claim domination;
  Decision dominates_conservative;
  /// The two halves of the paper's condition for the strategy to dominate all strategies.
  Decision contains_total;
  Decision round_symmetric;
};

}  // namespace heardof
