// A view is the part of a collection that one question looks at: a few receivers, over a window of consecutive rounds.
// A row, or cell, is the set of senders that one of them gets in one round.
#pragma once

#include "encodings/counting/regions/regions.hpp"

namespace heardof::regions {

struct Receiver {
  /// The set of just this process.
  Set alone;
  /// Empty for one that is hidden.
  std::optional<z3::expr> number;
  /// What it gets in each round of the window.
  std::vector<Set> rows;
};

struct View {
  /// The round of the last row. Rows for rounds before 1 mean nothing.
  z3::expr last;
  /// Two of them may be the same process. A strategy's state has one.
  std::vector<Receiver> receivers;
  /// The first row is round 1, and `last` is a numeral.
  bool whole = false;
  /// Everything has arrived in the rounds before the last.
  bool total_past = false;
  /// The receivers were chosen to show that a predicate lacks the collection, so it is asked about them alone.
  bool witnesses = false;
  /// For a state: what has come of the rounds after the last.
  std::vector<Set> future{};
  /// The numbers and sets that unions have chosen.
  std::map<Integer, z3::expr> variables{};
  /// For a state that is not whole: how many messages it lacks of all its rounds, if that has an unknown.
  std::optional<z3::expr> lacking{};

  [[nodiscard]] int width() const { return static_cast<int>(receivers.front().rows.size()); }
  [[nodiscard]] z3::expr round(int row) const { return folded(last - (width() - 1 - row)); }
  /// The rows from `first` to `final`.
  [[nodiscard]] View rows(int first, int final) const {
    View part{round(final), receivers, whole && first == 0, total_past, witnesses, {}, variables};
    for (Receiver& receiver : part.receivers)
      receiver.rows = {receiver.rows.begin() + first, receiver.rows.begin() + final + 1};
    return part;
  }
};

/// A condition reads a round before the window.
struct TooNarrow {};

/// What the parts of one formula share.
struct Count {
  explicit Count(const Sizes& of) : sizes(of), regions(of) {}

  [[nodiscard]] z3::expr numeral(Integer value) const { return sizes.session.z3().int_val(value); }
  [[nodiscard]] z3::expr truth(bool value) const { return sizes.session.z3().bool_val(value); }
  /// Records that the formula may have models that are no failures.
  void mark_inexact(const Uncountable& why) {
    if (!obstacle) obstacle = why;
  }

  const Sizes& sizes;
  Regions regions;
  std::optional<Uncountable> obstacle;
  /// Each term whose remainder by n stands as an unknown, with that unknown.
  std::vector<std::pair<z3::expr, z3::expr>> remainders;
};

}  // namespace heardof::regions
