// The referee for deployed claims. With the checker it shares only the evaluation of conditions, and membership in
// predicates and in strategies that look a bounded way ahead.
#pragma once

#include "support/enumerator.hpp"
#include "terms/deployment.hpp"

namespace heardof::testing {

/// The least bound up to `rounds` at which the claim fails. For `valid` with a jump or endless look-ahead, only
/// deadlocks in which nobody is past round `rounds` + 1 count. Throws TooBig after `budget` steps.
std::optional<Round> enumerated_failure(const Deployment& claim, int n, Round rounds, std::size_t budget = 400'000);

}  // namespace heardof::testing
