// Completeness thresholds: bounds past which a goal cannot fail for the first time.
#pragma once

#include "engines/engine.hpp"

namespace heardof {

/// A bound such that a goal which first fails later would fail by then too. For a strategy that looks ahead, this is
/// true only of the stalls of free_moves.cpp, whose moves need not be allowed.
std::optional<Round> completeness_threshold(const Claim& goal, int n);

/// For a goal that has been checked up to its threshold.
Proved proved_by_threshold(Round threshold);

}  // namespace heardof
