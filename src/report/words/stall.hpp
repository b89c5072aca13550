// A stall in words.
#pragma once

#include "report/words/faults.hpp"
#include "semantics/replay.hpp"

namespace heardof {

/// The faults, who is stuck and where the others are, and what one stuck process has heard and why that is too little.
Lines stall_lines(const Stall& stall, const Obligation& obligation, Quoter& quoter, Definitions& definitions);

/// Says so if some of the processes that are stuck, each in its round, have crashed on the way.
Lines stuck_and_crashed(const ProcessSet& stuck, const std::vector<Round>& rounds, const Faults& faults);

/// The members of a set by the round that each is in.
std::map<Round, ProcessSet> by_round(const ProcessSet& set, const std::vector<Round>& rounds);

}  // namespace heardof
