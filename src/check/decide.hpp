// Deciding a claim.
#pragma once

#include "check/context.hpp"
#include "model/decision.hpp"

namespace heardof {

struct Request {
  Claim claim;
  /// May be `all_rounds`.
  Round rounds = 1;
  /// For all rounds: how deep, and for how long, to search where no argument closes the claim.
  Round depth = 1024;
  double seconds_to_deepen = 10;
  /// Told of each bound up to which the claim is known to hold.
  std::function<void(Round)> progress;
};

/// Throws InputError and InternalError. A counterexample in the result has been replayed.
Decision decide(const Request& request, const Context& context);

/// Decides as `decide` does, and again with each encoding that applies. Throws InternalError if they disagree.
Decision cross_check(const Request& request, const Context& context);

/// The context for an encoding that was asked for by name: no lemma goes round it, and `steps` assumes nothing at all.
Context with_encoding(Context context, const Encoding* encoding);

}  // namespace heardof
