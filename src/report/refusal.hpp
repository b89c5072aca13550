// Which part of a strategy rejects a state.
#pragma once

#include "language/source.hpp"
#include "model/definitions.hpp"

namespace heardof {

/// One line for each alternative of a strategy that rejects the state.
std::vector<std::string> refusal(const Term& strategy, const State& state, int n, const std::vector<Source>& sources);

/// The source at a location between backquotes, shortened to fit a line. `otherwise` if it has none.
std::string quoted(const std::vector<Source>& sources, Location where, const std::string& otherwise);

}  // namespace heardof
