// What happens in an execution besides steps and first deliveries, in words: Byzantine processes, halts, restarts and
// jumps, and messages that are forged, resent or dropped. An execution without settings or jumps has none of these.
#pragma once

#include <map>

#include "report/scenario.hpp"
#include "report/words/phrases.hpp"

namespace heardof {

class Incidents {
 public:
  /// Goes through an execution that has been replayed.
  explicit Incidents(const Scenario& stall);

  /// As the execution leaves it.
  [[nodiscard]] const System& system() const { return system_; }
  /// Those whose message of a round was in p's hands until a restart.
  [[nodiscard]] ProcessSet forgotten(Process p, Round r) const;

  /// Byzantine processes, halts and restarts.
  [[nodiscard]] Lines failures() const;
  [[nodiscard]] Lines jumps() const;
  [[nodiscard]] Lines forged() const { return absent_messages(forged_, 4); }
  [[nodiscard]] Lines resent() const { return absent_messages(resent_, 3); }
  [[nodiscard]] Lines dropped() const { return absent_messages(dropped_, 3); }
  /// Empty unless the execution has a loop.
  [[nodiscard]] Lines loop() const;

 private:
  void apply(const Event& event);
  /// Each of the collections has every message but those that it is about.
  void mark(Collection& messages, const Deliver& message) const;

  const Scenario& stall_;
  System system_;
  Collection forged_;
  Collection resent_;
  Collection dropped_;
  Collection forgotten_;
  std::map<std::pair<Round, Round>, ProcessSet> jumps_;
  std::map<Round, ProcessSet> restarts_;
  /// Each process's round where the loop starts.
  std::vector<Round> before_loop_;
};

}  // namespace heardof
