// From counts back to a run.
#pragma once

#include "encodings/counting/local_states/rounds.hpp"
#include "semantics/trace.hpp"

namespace heardof::local_states {

/// Processes that take the steps of a model. The constraints may allow more than the claim does, so this has yet to be
/// checked. Empty if the names do not fit together.
std::optional<Trace> realize(const std::deque<Stage>& stages, const z3::model& model, const Algorithm& algorithm,
                             int n);

}  // namespace heardof::local_states
