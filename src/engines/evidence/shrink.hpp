// From what a query found to a whole counterexample that loses no more than it must.
#pragma once

#include "engines/bounded/probe.hpp"
#include "engines/engine.hpp"

namespace heardof {

/// The goal and the context must outlive the result.
Refuted refuted_by(Failure failure, const Goal& goal, const Context& context);

}  // namespace heardof
