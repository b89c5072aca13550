// An execution laid out in columns of logical time. What a process does stands one column after the last thing that it
// depends on, and a message arrives as soon after its receiver's previous event as it can. So every arrow points
// forward.
#pragma once

#include "report/scenario.hpp"
#include "report/words/faults.hpp"

namespace heardof {

struct Timeline {
  /// Something that a process does. `event` counts from 1, and is 0 for the start.
  struct Mark {
    enum Kind { Enters, Halts, Restarts };
    Kind kind = Enters;
    /// The process's round afterwards.
    Round round = 1;
    int column = 0;
    std::size_t event = 0;
  };
  struct Arrow {
    enum Kind { OnTime, Late, Early, Resent, Forged, Dropped, Lost };
    Kind kind = OnTime;
    Deliver message;
    /// The column that it leaves, and the one before which it ends.
    int from = 0;
    int to = 0;
    std::size_t event = 0;
  };

  /// By process.
  std::vector<std::vector<Mark>> marks;
  std::vector<Arrow> arrows;
  /// The columns that are drawn. No mark is in the last.
  int first = 0;
  int last = 1;
  /// There were too many arrows to keep them all.
  bool thinned = false;

  /// Null if the process skips the round or never gets there.
  [[nodiscard]] const Mark* entry(Process p, Round round) const;
};

/// Takes `system` from the start of the scenario to its end.
Timeline timeline_of(const Scenario& scenario, const std::vector<Crashed>& crashes, System& system);

}  // namespace heardof
