// An execution as a space-time diagram.
#pragma once

#include "report/drawing/svg.hpp"
#include "report/scenario.hpp"

namespace heardof {

class Definitions;

/// A line for each process, with its round changes, faults and messages. A shape that belongs to the i-th event has
/// data-e="i".
Picture space_time_picture(const Scenario& scenario, Definitions& definitions);

}  // namespace heardof
