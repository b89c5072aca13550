// The queries that look for a stall, and the cheaper ones that rule one out.
#pragma once

#include "engines/bounded/failure.hpp"

namespace heardof {

/// As `probe`, for a goal of validity.
std::optional<Failure> find_stall(const Claim& goal, Round first, Round last, const Context& context);

/// Whether a stall in this round is ruled out even if processes could make moves that the strategy does not allow.
bool cannot_stall(const Claim& goal, Round round, const Context& context);

}  // namespace heardof
