// Using the symmetry among processes that a goal cannot tell apart.
#pragma once

#include "engines/context.hpp"

namespace heardof {

/// How many processes a relaxation looks at. It is fewer than all wherever that can be, so that small systems test it.
inline int few_processes(int n) { return std::clamp(n - 1, 1, 3); }

/// What a query fixes beside its goal.
struct Pinned {
  /// Processes that it names.
  std::vector<Process> named{};
  /// If set, the round of the symbolic collection that matters most.
  Round round = 0;
  /// It treats the receivers of its symbolic collection alike, but for the named ones.
  bool whole = false;
};

class Symmetry {
 public:
  /// For queries about the goal at this bound.
  Symmetry(const Claim& goal, const Context& context, Round bound = all_rounds);

  [[nodiscard]] bool anonymous() const { return classes_.size() == 1; }
  /// Processes among which one has a counterexample of its own if any process has.
  [[nodiscard]] std::vector<Process> representatives() const;
  /// Processes such that all can be given the same views if these can. The first is process 1.
  [[nodiscard]] std::vector<Process> pairs() const;
  /// Orders the senders of a symbolic collection that has all its cells.
  void order_senders(Problem& problem, const Pinned& fixed = {}) const;

 private:
  [[nodiscard]] std::vector<Process> one_of_each_kind(const std::vector<Process>& candidates) const;

  std::vector<std::vector<Process>> classes_;
  /// The sides of the goal, if it is one that a receiver can fail on its own.
  std::vector<Term> terms_;
  bool blind_ = false;
};

}  // namespace heardof
