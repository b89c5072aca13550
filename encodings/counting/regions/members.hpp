// Membership of a view in predicates and strategies.
#pragma once

#include <array>
#include <memory>
#include <tuple>

#include "encodings/counting/regions/view.hpp"
#include "terms/term.hpp"

namespace heardof::regions {

/// What a formula is for. Where it cannot be exact it errs so that no failure is lost, and says so to the Count: one
/// that is required may be true of more, and one that is refuted of less.
enum class Use { Required, Refuted };

class Members {
 public:
  Members(Count& count, View view, Use use)
      : count_(count), regions_(count.regions), view_(std::move(view)), use_(use) {}

  /// Some collection of the predicate agrees with the view in rounds start+1..end, which it numbers from 1.
  /// Throws TooNarrow.
  z3::expr allows(const Term& predicate, const z3::expr& start, const z3::expr& end);
  /// The strategy accepts the view's state, whose round start+1 it takes for round 1. Throws TooNarrow.
  z3::expr accepts(const Term& strategy, const z3::expr& start);

 private:
  using Build = std::function<z3::expr()>;

  // In members.cpp.
  z3::expr remembered(const Term& term, const z3::expr& start, const z3::expr& end, const Build& build);
  /// For a formula with unknowns of its own, which some values are to satisfy.
  z3::expr exists(const Build& build);
  /// Goes before a formula that is true of too much.
  void too_weak(const std::string& why, const Term& term);
  [[nodiscard]] Members on(View view) const { return {count_, std::move(view), use_}; }
  z3::expr indexed(const Term& term, const std::function<z3::expr(Members&)>& body);
  z3::expr lacks_at_most(const Set& row, const z3::expr& most);

  // In predicates.cpp.
  z3::expr predicate(const Term& term, const z3::expr& start, const z3::expr& end);
  [[nodiscard]] z3::expr active(int row, const z3::expr& start, const z3::expr& end) const;
  z3::expr each_row(const z3::expr& start, const z3::expr& end, const std::function<z3::expr(int)>& build);
  [[nodiscard]] Set missed(int row) const;
  z3::expr crash(const Term& term, const z3::expr& start, const z3::expr& end);
  z3::expr loss(const Term& term, const z3::expr& start, const z3::expr& end);
  z3::expr every_round(const Term& term, const z3::expr& start, int row);
  z3::expr on_total_past(const Term& strategy, const z3::expr& start, int row);
  z3::expr pieces(const Term& term, const z3::expr& start, const z3::expr& end);
  z3::expr factors(const Term& term, const z3::expr& start, const z3::expr& end);
  z3::expr power(const Term& term, const z3::expr& start, const z3::expr& end);

  // In strategies.cpp.
  z3::expr strategy(const Term& term, const z3::expr& start);
  z3::expr minimal(const Term& term, const z3::expr& start);
  z3::expr state_pieces(const Term& term, const z3::expr& start);
  z3::expr state_factors(const Term& term, const z3::expr& start);
  z3::expr accepts_at(const Term& strategy, Integer start, Integer end);
  z3::expr heard_of(const Term& term, const z3::expr& start, const z3::expr& end);

  Count& count_;
  Regions& regions_;
  View view_;
  Use use_;
  /// With the start and the end, so that their ids are not used again.
  std::map<std::tuple<Term, unsigned, unsigned, int>, std::array<z3::expr, 3>> known_;
  /// For the states that end at an earlier row.
  std::map<Integer, std::unique_ptr<Members>> earlier_;
};

/// A process that `condition` is extended to say is one. It has no rows.
Receiver some_receiver(Count& count, z3::expr& condition);
/// Receivers that are the same process have the same rows.
z3::expr consistent(const std::vector<Receiver>& receivers, Count& count);
/// Adds unknown values for the binders of a Choice or Open, and gives what they must satisfy.
z3::expr choose_binders(const Term& term, std::map<Integer, z3::expr>& variables, Count& count);

}  // namespace heardof::regions
