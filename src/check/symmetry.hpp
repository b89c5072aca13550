// Using the symmetry among processes that a goal cannot tell apart.
#pragma once

#include "check/context.hpp"

namespace heardof {

/// What a query fixes beside its goal.
struct Pinned {
  /// Processes that it names.
  std::vector<Process> named{};
  /// If set, the round of the sheet that matters most.
  Round round = 0;
};

class Symmetry {
 public:
  Symmetry(const Claim& goal, const Context& context);

  [[nodiscard]] bool anonymous() const { return classes_.size() == 1; }
  /// Processes among which one has a counterexample of its own if any process has.
  [[nodiscard]] std::vector<Process> representatives() const;
  /// Processes such that all can be given the same views if these can. The first is process 1.
  [[nodiscard]] std::vector<Process> pairs() const;
  /// Orders the senders of a sheet that has all its cells.
  void order_senders(Problem& problem, const Pinned& fixed = {}) const;

 private:
  std::vector<std::vector<Process>> classes_;
  bool blind_ = false;
};

}  // namespace heardof
