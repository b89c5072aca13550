// A goal is one of the questions that a statement comes down to: that a strategy is valid, that one term is included in
// another, that a deployed rule does not stall, or that an algorithm keeps its condition.
#pragma once

#include <limits>

#include "solver/session.hpp"
#include "terms/statement.hpp"

namespace heardof {

inline constexpr Round every_bound = std::numeric_limits<Round>::max() / 4;
/// Most failures are early, so these rounds each get a query. After them, ranges double.
inline constexpr Round rounds_one_by_one = 4;

/// How far to go with a question that no search can finish, such as one about all rounds.
struct Patience {
  /// The last round that is searched for a failure.
  Round depth = 1024;
  /// The largest budget that an engine gets.
  Work work = 12 * million;
  /// The search goes on to `depth`, whatever the work.
  bool to_the_depth = false;
};

struct Goal {
  /// Simplified. A Claim is neither an equality nor a domination. Its heard-of predicates exist as far as it is asked.
  Statement statement;
  /// It will not be asked about a later bound. May be `every_bound`.
  Round bound = 1;
  /// As the user wrote it. Empty if an engine made the goal, which is then not split again and needs no counterexample.
  std::optional<Statement> written{};
  /// Its heard-of predicates are known to exist in all rounds.
  bool defined_for_ever = false;
  Patience patience{};
  /// It holds up to this bound.
  Round checked = 0;
  /// Some engine expects it to be decided once it has been checked this far.
  std::optional<Round> expected{};

  [[nodiscard]] const Claim& claim() const { return std::get<Claim>(statement); }
  [[nodiscard]] const Deployment& deployment() const { return std::get<Deployment>(statement); }
  [[nodiscard]] const Invariance& invariance() const { return std::get<Invariance>(statement); }
  [[nodiscard]] bool derived() const { return !written; }
  [[nodiscard]] bool closed() const { return checked >= bound; }

  /// Proofs for all rounds wait until these rounds, where most failures are, have been searched.
  [[nodiscard]] Round first_rounds() const {
    if (const auto* claim = std::get_if<Invariance>(&statement))
      return std::max(2, static_cast<Round>(claim->algorithm->blocks.size()));
    return std::holds_alternative<Claim>(statement) ? rounds_one_by_one - 1 : rounds_one_by_one;
  }
  /// The first rounds have not refuted it, and no threshold is about to close it.
  [[nodiscard]] bool ripe() const { return checked >= first_rounds() && !expected; }
  /// It has no bound, or, if `shortcuts` are allowed, one so far off that a proof for all rounds is likely to be
  /// cheaper than the search.
  [[nodiscard]] bool far(bool shortcuts) const {
    const Round near = std::holds_alternative<Claim>(statement)        ? 47
                       : std::holds_alternative<Deployment>(statement) ? 10
                                                                       : 3 * first_rounds();
    return bound == every_bound || (shortcuts && bound > near);
  }
};

/// The goal that the composition rules mean by a pair of terms.
inline Claim inclusion_goal(const Term& a, const Term& b) {
  return a->sort == b->sort ? Claim{Relation::Included, a, b, {}} : Claim{Relation::Valid, b, a, {}};
}

}  // namespace heardof
