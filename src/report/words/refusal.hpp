// Which parts of a strategy reject a state.
#pragma once

#include "report/words/phrases.hpp"
#include "report/words/quoter.hpp"
#include "semantics/definitions.hpp"

namespace heardof {

/// For a strategy that allows no move in the state: why each of its alternatives does not.
Lines refusal(const Term& strategy, const State& state, Quoter& quoter, Definitions& definitions);

}  // namespace heardof
