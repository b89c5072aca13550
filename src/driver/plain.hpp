// Plain validity of a rule that looks ahead, where clauses would have to count a large committee.
#pragma once

#include "driver/claim_driver.hpp"

namespace heardof {

/// Empty where this is not worth trying, or does not decide the claim. A counterexample in the result has been
/// replayed. Throws InputError.
std::optional<Decision> validity_by_census(const Claim& claim, const Request& request, const Context& context);

}  // namespace heardof
