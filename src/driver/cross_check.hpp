// Deciding a statement in several ways, and comparing.
#pragma once

#include "driver/decide.hpp"

namespace heardof {

/// Decides as `decide_statement` does, again with each encoding that applies, and again with the reductions off. Throws
/// InternalError if they disagree. The notes say what was confirmed and what was not.
Decision cross_check(const Statement& statement, const Request& request, const Context& context);

}  // namespace heardof
