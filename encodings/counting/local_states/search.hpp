// Counted rounds, one after another, on one solver.
#pragma once

#include "encodings/counting/local_states/rounds.hpp"

namespace heardof::local_states {

class RoundSearch {
 public:
  /// `forgets` is as for CounterAbstraction::next. Throws Uncountable.
  RoundSearch(CounterAbstraction& abstraction, const Formula& assumed, bool forgets);

  /// Adds a round. Throws Uncountable.
  const Stage& extend();
  /// Counts up to the last round that make the formula true. Throws GaveUp.
  std::optional<z3::model> find(const Formula& formula);
  /// Records that no run is bad in the last round.
  void pass();

  [[nodiscard]] const std::deque<Stage>& stages() const { return stages_; }
  [[nodiscard]] Round rounds() const { return static_cast<Round>(stages_.size()) - 1; }
  /// Whether a process has lost its name, so that keeping all names would allow less.
  [[nodiscard]] bool has_forgotten() const;

 private:
  CounterAbstraction& abstraction_;
  bool forgets_;
  Arithmetic solver_;
  std::deque<Stage> stages_;
};

}  // namespace heardof::local_states
