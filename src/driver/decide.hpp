// The driver: deciding a statement at one size.
#pragma once

#include "engines/context.hpp"

namespace heardof {

struct Request {
  /// May be `all_rounds`.
  Round rounds = 1;
  Patience patience{};
  /// Told of each bound up to which the claim is known to hold.
  std::function<void(Round)> progress{};
};

/// Throws InputError, InternalError and OutOfTime. A counterexample in the result has been replayed.
Decision decide_statement(const Statement& statement, const Request& request, const Context& context);

}  // namespace heardof
