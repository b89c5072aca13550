// Cross-checking a claim that was proved for every instance.
#pragma once

#include "statements/decide.hpp"

namespace heardof {

/// Decides a few small instances of a family that holds, each in several ways, and returns a note on which. `n` may be
/// `all_processes`. Throws InternalError if one fails.
std::string spot_check(const Family& family, int n, const Request& request, const Context& context);

}  // namespace heardof
