// The referee for algorithms: every run, with the interpreter, on the enumerated collections of the predicate.
#pragma once

#include <string>

#include "terms/algorithm.hpp"

namespace heardof::testing {

/// "holds", "fails 2", or "error 2" for a fault in round 2. Throws TooBig.
std::string enumerated_outcome(const Invariance& claim, int n, Round rounds);

}  // namespace heardof::testing
