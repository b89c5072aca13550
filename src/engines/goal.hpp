// One inclusion that a claim comes down to, and the ways in which it can fail.
#pragma once

#include "engines/context.hpp"
#include "semantics/counterexample.hpp"

namespace heardof {

inline constexpr Round every_bound = std::numeric_limits<Round>::max() / 4;

/// Most failures are early, so these rounds each get a query. After them, ranges double.
inline constexpr Round rounds_one_by_one = 4;

struct Goal {
  /// Simplified. It is neither an equality nor a domination, and its heard-of predicates exist as far as it is asked.
  Claim claim;
  /// It will not be asked about a later bound. May be `every_bound`.
  Round bound = 1;
  /// It holds up to this bound.
  Round checked = 0;
  /// Its heard-of predicates are known to exist in all rounds.
  bool defined_for_ever = false;
  /// A method made it, and it is not to be split again.
  bool derived = false;
  /// Some method expects it to be decided once it has been checked this far.
  std::optional<Round> expected{};
};

struct Failure {
  Round round = 1;
  /// What the query fixed of the counterexample. A state is in the cells of `process`.
  Box box;
  Process process;
  std::optional<Asymmetry> asymmetry;
  /// For a family: the rounds of the accepted and the rejected state. The latter's cells start after `offset`.
  Round accepted = 1;
  Round rejected = 1;
  Round offset = 0;
  /// For a stall: its events, on a collection in the box.
  std::function<std::vector<Event>(const Collection&)> events;
  /// Poses the whole failure again, on a sheet with a floor.
  std::function<EventReader(Problem&)> pose;
};

/// The goal that the composition rules mean by a pair of terms.
inline Claim inclusion_goal(const Term& a, const Term& b) {
  return a->sort == b->sort ? Claim{Relation::Included, a, b, {}} : Claim{Relation::Valid, b, a, {}};
}

}  // namespace heardof
