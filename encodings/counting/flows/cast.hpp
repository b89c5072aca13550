// A solution of a census, dealt out to single processes.
#pragma once

#include "encodings/counting/flows/census.hpp"

namespace heardof::flows {

enum class Fate { GoesOn, Waits, Halts, Byzantine };

struct Role {
  Fate fate = Fate::GoesOn;
  /// The rounds that it enters. A last round past the window stands for any such round.
  std::vector<Round> path{1};
  bool restarts = false;
  /// It should lag, so that its buffer drops messages of this round. 0 for none.
  Round drops = 0;
  /// The round in which it crashes.
  Round crash = far;
};

/// One role for each process. The window starts at round 1. What the numbers leave open is settled by `variant`.
std::vector<Role> cast_of(const Census& census, const z3::model& model, unsigned variant);

}  // namespace heardof::flows
