// Going through an execution that has been replayed, whichever definitions it follows.
#pragma once

#include "report/scenario.hpp"
#include "semantics/deployed_system.hpp"

namespace heardof {

class Playback {
 public:
  explicit Playback(const Scenario& scenario);

  /// For a delivery, returns which copy of its message it is.
  Copy apply(const Event& event);
  [[nodiscard]] const State& state(Process p) const;
  /// Whether the process is correct, and its rule allows it a step or a jump.
  bool may_move(Process p, Definitions& definitions) const;

 private:
  Term strategy_;
  // Either the first, or the other two.
  std::optional<System> plain_;
  std::optional<DeployedSystem> deployed_;
  std::optional<Rule> rule_;
};

}  // namespace heardof
