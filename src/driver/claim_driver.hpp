// Deciding a claim about strategies and predicates.
#pragma once

#include "engines/context.hpp"
#include "engines/decision.hpp"

namespace heardof {

struct Request {
  /// May be `all_rounds`.
  Round rounds = 1;
  /// For all rounds: how deep, and for how long, to search where no argument closes the claim.
  Round depth = 1024;
  double seconds_to_deepen = 10;
  /// Told of each bound up to which the claim is known to hold.
  std::function<void(Round)> progress{};
};

/// Throws InputError and InternalError. A counterexample in the result has been replayed.
Decision decide(const Claim& claim, const Request& request, const Context& context);

}  // namespace heardof
