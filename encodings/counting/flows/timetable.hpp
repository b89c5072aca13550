// An order in which processes can take the moves of their members, if each gets any message that has been sent.
#pragma once

#include "encodings/counting/flows/concretisation.hpp"
#include "semantics/system.hpp"

namespace heardof::flows {

/// A claim at one size, with the definitions that judge its executions.
struct Judge {
  const Setup& setup;
  const Rule& rule;
  Definitions& definitions;

  [[nodiscard]] bool allows(const State& state, Round target) const;
  [[nodiscard]] bool blocks(const State& state) const;
};

struct ScheduledMove {
  Process process;
  Round from = 1;
  Round to = 2;
  /// Who has sent in each round before it. It has width 1.
  Collection sent;
};

struct Timetable {
  /// With the paths as they are taken. One who should go on, and cannot, waits.
  std::vector<ConcreteProcess> members;
  std::vector<ScheduledMove> moves;
  /// Who has sent in each round at the end. It has width 1, and covers each round that a move may read.
  Collection sent;
  /// The moves from this one on are to be repeated for ever. They start in `loop_round`.
  std::optional<std::size_t> loop;
  Round loop_round = far;
  Round highest = 1;

  [[nodiscard]] ProcessSet with(FinalState end) const;
  /// Those whose crash is in this round or before it.
  [[nodiscard]] ProcessSet crashed_by(Round r) const;
};

/// Empty if the moves cannot all be taken. `window` is the last round that the members are exact about.
std::optional<Timetable> timetable_of(std::vector<ConcreteProcess> members, Round window, const Judge& judge);

}  // namespace heardof::flows
