// Cutting a condition over endlessly many rounds, such as `exists k in r..: 2 in heard(k)`, down to finitely many. A
// variable like k, whose range has no end, is called endless.
#pragma once

#include <optional>

#include "terms/term.hpp"

namespace heardof {

/// How a condition can tell apart the values of its endless variables.
struct Reach {
  /// The largest number that one is compared with, or starts from.
  Round base = 0;
  /// The largest distance between one and another that it is compared with, or a round that is read through it.
  Round gap = 0;
  /// Only remainders by this are read.
  Round period = 1;
  /// How deeply they are nested.
  int rank = 0;
  /// The last round that is read without one.
  Round fixed = 0;
  /// Some range starts at a fixed round, and not at another variable.
  bool anchored = false;

  /// Covers another condition too. Throws InputError if their common period is too long.
  void add(const Reach& other, Location where);
  /// Past this distance from all else, a variable with `inner` others inside it has no new kind of value.
  [[nodiscard]] Round stride(int inner) const;
  /// Where nothing is held after round `top`, each later value of an outermost variable is like one up to this.
  [[nodiscard]] Round last(Round top) const { return std::max({top, base, fixed}) + stride(std::max(0, rank - 1)); }
};

/// The condition of a When, or the condition that a Jump has a target.
Expr closed_condition(const TermNode& atom);

/// Of a When or a Jump, in rounds up to `round`. Throws InputError if a variable is used in a way that has no summary.
Reach reach_of(const TermNode& atom, int n, Round round);

/// The same with the current round as one more variable, so that the atom repeats with `period` once the current round
/// is far enough past `base`. Empty if it reads a fixed round, or the round number in a way that has no summary.
std::optional<Reach> sliding_reach_of(const TermNode& atom, int n);

/// How far before the current round a When or a Jump reads, if that has a bound.
std::optional<Round> depth_of(const TermNode& atom, int n);

/// The condition with an end to each quantifier, for states that hold nothing after round `top`. `heard(a..)` stays.
Expr cut_quantifiers(const Expr& condition, const Reach& reach, Round top);

/// The condition with an end to every range. It has the same value in states that hold nothing after round `top`.
Expr cut(const Expr& condition, const Reach& reach, Round top);

}  // namespace heardof
