// From a model in numbers to an ordinary failure.
#pragma once

#include "encodings/counting/regions/query.hpp"
#include "engines/bounded/failure.hpp"

namespace heardof {

/// Empty if the query has an obstacle, and the model is not found to refute the goal.
std::optional<Failure> failure_from(regions::CountingQuery& query, const z3::model& model, const Claim& goal,
                                    const Context& context);

}  // namespace heardof
