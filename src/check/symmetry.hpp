// Using the symmetry of anonymous terms.
#pragma once

#include "check/context.hpp"

namespace heardof {

class Symmetry {
 public:
  Symmetry(const Claim& goal, const Context& context);

  [[nodiscard]] bool anonymous() const { return anonymous_; }
  /// Processes among which one has a counterexample of its own if any process has.
  [[nodiscard]] const std::vector<Process>& representatives() const;
  /// Orders the senders of a sheet that has all its cells. The first `named` processes appear in the goal.
  void order_senders(Problem& problem, int named = 0) const;

 private:
  int n_;
  bool anonymous_ = false;
  bool blind_ = false;
};

}  // namespace heardof
