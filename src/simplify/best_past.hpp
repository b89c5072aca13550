// Strategies whose past can be made better than it was.
#pragma once

#include "terms/term.hpp"

namespace heardof {

/// A strategy that reads the past less, and accepts the same states as this one once both may add any messages to the
/// earlier rounds. The term itself if none is known. Its conditions must be free of run-time errors.
Term with_best_past(const Term& strategy, int n);

}  // namespace heardof
