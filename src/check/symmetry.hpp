// Using the symmetry among processes that a goal cannot tell apart.
#pragma once

#include "check/context.hpp"

namespace heardof {

class Symmetry {
 public:
  Symmetry(const Claim& goal, const Context& context);

  [[nodiscard]] bool anonymous() const { return classes_.size() == 1; }
  /// Processes among which one has a counterexample of its own if any process has.
  [[nodiscard]] std::vector<Process> representatives() const;
  /// Orders the senders of a sheet that has all its cells. The first `named` processes appear in the goal.
  void order_senders(Problem& problem, int named = 0) const;

 private:
  std::vector<std::vector<Process>> classes_;
  bool blind_ = false;
};

}  // namespace heardof
