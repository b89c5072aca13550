// All the engines that take one goal, and how they share the work.
#pragma once

#include "engines/registry.hpp"

namespace heardof {

class Portfolio : public Search {
 public:
  Portfolio(Goal goal, const Context& context);

  /// Also throws InputError, if the encoding that was asked for cannot express the goal.
  Outcome advance(Round to) override { return run(to, false); }
  /// Searches no further, but lets the engines that look for a proof use all their budgets. It stops early if one of
  /// them comes to expect that a later bound decides the goal.
  Outcome close() { return run(goal_.checked, true); }
  [[nodiscard]] const Goal& goal() const override { return goal_; }

  /// Records that the goal's heard-of predicates exist in all rounds.
  void define_for_ever() { goal_.defined_for_ever = true; }

  /// Those that have proved or refuted something, and the encodings of their own that they used.
  [[nodiscard]] const std::vector<std::string>& engines_used() const { return engines_used_; }
  [[nodiscard]] const std::vector<std::string>& encodings() const { return encodings_; }
  /// The one that proved the last bound, and what that rests on.
  [[nodiscard]] Engine* prover() const { return prover_; }
  [[nodiscard]] const Proof& proof() const { return proof_; }

 private:
  struct Seat {
    enum class State { Running, OutOfBudget, InReserve, Retired };
    const EngineEntry* entry = nullptr;
    std::unique_ptr<Engine> engine;
    State state = State::Running;
    Work budget = 0;
    Work spent = 0;
    /// Once it has retired, why.
    Outcome last{};
  };

  Outcome run(Round to, bool closing);
  Outcome give_turns(Round to);
  Outcome give_turn(Seat& seat, Round to);
  [[nodiscard]] Work most_for(const Seat& seat) const;
  [[nodiscard]] Work budget_for(const Seat& seat) const;
  bool raise_budgets();
  void update_expectation();
  [[nodiscard]] Exhausted give_up(bool closing) const;

  Goal goal_;
  Context context_;
  std::vector<Seat> seats_;
  std::vector<std::string> engines_used_;
  std::vector<std::string> encodings_;
  Engine* prover_ = nullptr;
  Proof proof_;
};

}  // namespace heardof
