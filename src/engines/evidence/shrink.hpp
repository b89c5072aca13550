// From what a query found to a whole counterexample that loses no more than it must.
#pragma once

#include "engines/bounded/probe.hpp"

namespace heardof {

/// `written` is the goal as the user wrote it, and `simplified` the one that failed.
Counterexample counterexample_of(const Failure& failure, const Claim& written, const Claim& simplified,
                                 const Context& context);

}  // namespace heardof
