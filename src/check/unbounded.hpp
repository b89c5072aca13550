// Closing a goal for all rounds.
#pragma once

#include "check/search.hpp"

namespace heardof {

/// Tries the arguments that a bounded search does not make on its own, and closes the search if one succeeds. If
/// instead the goal turns out to fail, returns the least bound at which it does.
std::optional<Round> try_to_close(Search& search, const Context& context);

}  // namespace heardof
