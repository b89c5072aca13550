// The search for the least bound at which one goal fails.
#pragma once

#include "check/probe.hpp"

namespace heardof {

inline constexpr Round every_bound = std::numeric_limits<Round>::max() / 4;

/// Most failures are early, so these rounds each get a query. After them, ranges double.
inline constexpr Round rounds_one_by_one = 4;

class Search {
 public:
  /// It will not be advanced past `bound`, which may be `every_bound`.
  Search(Claim goal, Round bound, const Context& context);

  /// Goes on up to this bound. Once it has given a failure, it must not be advanced again.
  std::optional<Failure> advance(Round to);
  /// Records a proof for every bound.
  void close(std::string argument) { argument_ = std::move(argument); }
  /// Records a proof up to this bound.
  void skip_to(Round bound) { checked_ = std::max(checked_, bound); }
  /// Tries the lemmas, if it has not yet. `decide` answers for the parts that they leave.
  void try_lemmas(const std::function<bool(const Claim&)>& decide);

  [[nodiscard]] const Claim& goal() const { return goal_; }
  /// Not empty once the goal is known to hold up to `bound` without further search.
  [[nodiscard]] const std::string& argument() const { return argument_; }
  /// A bound at which the search will have closed the goal, unless a relaxation fails first.
  [[nodiscard]] std::optional<Round> threshold() const;

 private:
  void advance_relaxed(Round to);
  std::optional<Failure> narrow(Failure failure, Round first);

  Claim goal_;
  const Context& context_;
  Round checked_ = 0;
  std::optional<Round> threshold_;
  std::unique_ptr<Search> relaxed_;
  bool lemmas_tried_ = false;
  std::string argument_;
};

/// The goal that the composition rules mean by a pair of terms.
Claim inclusion_goal(const Term& a, const Term& b);

}  // namespace heardof
