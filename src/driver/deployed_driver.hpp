// Deciding a claim about round changes as deployed protocols make them.
#pragma once

#include "driver/claim_driver.hpp"
#include "terms/deployment.hpp"

namespace heardof {

/// Throws InputError and InternalError. A counterexample in the result has been replayed.
Decision decide(const Deployment& claim, const Request& request, const Context& context);

}  // namespace heardof
