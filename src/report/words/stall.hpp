// A stall in words: the faults, what else happens on the way, which processes wait for ever, and why they cannot move.
#pragma once

#include "report/scenario.hpp"
#include "report/words/faults.hpp"

namespace heardof {

Lines stall_lines(const Scenario& stall, Quoter& quoter, Definitions& definitions);

}  // namespace heardof
