// From a solution of a counter system to an execution, event by event.
#pragma once

#include "encodings/counting/flows/timetable.hpp"
#include "semantics/counterexample.hpp"

namespace heardof::flows {

/// A stall in which the processes play these members, if one is found that the definitions accept at `bound`.
std::optional<Stall> witness_of(std::vector<ConcreteProcess> members, Round window, Round bound, const Judge& judge);

}  // namespace heardof::flows
