// What processes hold, for every rule.
#pragma once

#include "encodings/boolean/deployed/holdings.hpp"

namespace heardof::unrolling {

class ExactHoldings : public Holdings {
 public:
  explicit ExactHoldings(Skeleton& skeleton);

  Lits at_move(const Entry& move, Round r) override { return row(move.process, move.to - 1, r).held; }
  Lits at_end(Process p, Round stays, Round r) override { return row(p, stays, r).held; }
  [[nodiscard]] Lits restarts() const override;
  void read_move(const Model& model, const Entry& move, Transcript& transcript) override;
  void read_end(const Model& model, Process p, Transcript& transcript) override;

  /// One literal for each delivery that may happen.
  [[nodiscard]] Lits deliveries() const;

 private:
  /// The messages of one round to one process, in one of its turns. Turn t ends as it enters round t + 1, or never.
  struct Turn {
    /// A copy arrives and is dropped or forgotten at once; one arrives and stays.
    Lits wasted;
    Lits gained;
    /// At the end of the turn.
    Lits held;
    Lits arrived;
  };

  [[nodiscard]] const Turn& row(Process p, Round turn, Round r) const {
    return turns_[p.index()][static_cast<std::size_t>(turn) * s_.bounds().rows() + r - 1];
  }
  Turn next_turn(Process p, Round turn, Round r, Lit active);
  void require_fairness(Process p, Round stays);
  void require_repeating(Process p);
  void read_turn(const Model& model, Process p, Round turn, Transcript& transcript) const;

  Skeleton& s_;
  Circuit& c_;
  /// For each process, by turn from 0 and then by round.
  std::vector<std::vector<Turn>> turns_;
  std::vector<Lits> restarts_;
};

}  // namespace heardof::unrolling
