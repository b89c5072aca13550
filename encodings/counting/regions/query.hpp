// The formula that says that one goal fails.
#pragma once

#include "encodings/counting/regions/members.hpp"
#include "semantics/collection.hpp"

namespace heardof::regions {

/// Each least failure of a goal is a model of its formula. Without an obstacle, each model is a failure.
class CountingQuery {
 public:
  /// The goal is in normal form, and is one of validity, inclusion or being oblivious. With a `round`, the rounds up to
  /// it are written out. Without, the round is an unknown, and only a window that ends there is looked at.
  /// Throws Uncountable.
  static std::unique_ptr<CountingQuery> of(const Claim& goal, std::optional<Round> round, const Sizes& sizes);
  CountingQuery(const Claim& goal, bool whole, int width, const Sizes& sizes);

  [[nodiscard]] Formula& formula() { return *formula_; }
  /// The bound at which the goal fails.
  [[nodiscard]] const z3::expr& round() const { return round_; }
  [[nodiscard]] const std::optional<Uncountable>& obstacle() const { return count_.obstacle; }

  /// What a model says of a collection or a state. It leaves the other cells open.
  struct CountedModel {
    Box box;
    Process process;
  };
  /// One, or for the goal of being oblivious the accepted state and then the rejected one.
  std::vector<CountedModel> read(const z3::model& model);

 private:
  View view_of(const z3::expr& last, int receivers, const IntegerSet& named = {});
  z3::expr lacking(const Term& predicate);
  z3::expr stall(const Claim& goal);
  z3::expr state(const Claim& goal);
  z3::expr collection(const Claim& goal);
  z3::expr equivalent_states(const Term& strategy);
  z3::expr lacks(const Term& predicate, std::optional<int> span, bool witnesses);

  Count count_;
  bool whole_;
  int width_;
  z3::expr round_;
  std::vector<View> views_;
  /// The receivers outside the view copy its first.
  bool copies_ = false;
  /// For the goal of being oblivious: which of its two states is accepted.
  std::optional<z3::expr> late_accepted_;
  std::optional<Formula> formula_;
};

/// Whether an `is` claim holds in all rounds because of what its term is made of.
bool holds_by_budget(const Claim& goal, const Sizes& sizes);

}  // namespace heardof::regions
