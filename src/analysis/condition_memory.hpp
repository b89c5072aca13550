// How a condition depends on the round number and on the past: whether it settles or repeats, and what it remembers.
#pragma once

#include <optional>

#include "analysis/value_bounds.hpp"
#include "terms/process.hpp"

namespace heardof {

/// From round `settle` on, round r + period is like round r.
struct Cycle {
  Integer settle = 1;
  Integer period = 1;

  /// Every round is like one up to this.
  [[nodiscard]] Integer last() const { return settle + period - 1; }
  /// The earliest round that is like r.
  [[nodiscard]] Integer phase(Integer r) const { return r < settle ? r : settle + (r - settle) % period; }
};

/// The cycle of two things together. Both figures saturate at a value far above any bound.
Cycle operator&(const Cycle& a, const Cycle& b);

/// A sum or quantifier over all rounds so far, of which only a capped running value matters.
struct Tally {
  Expr expr;
  /// Values from this one up are alike.
  Integer cap = 1;
};

/// The rounds from `first` to `lag` before the current one, of which a quantifier reads the sets and not their order.
struct Recall {
  Round first = 1;
  Round lag = 0;
};

/// A condition is a function of the phase of its round, `self`, the rounds from `depth` before the current one on, the
/// first `anchor` rounds, its tallies, and which sets were heard in its recalls.
struct Memory {
  Cycle cycle;
  Round depth = 0;
  Round anchor = 0;
  /// Each node once, however often the condition uses it.
  std::vector<Tally> tallies;
  std::vector<Recall> recalls;

  [[nodiscard]] bool windowed() const { return anchor == 0 && tallies.empty() && recalls.empty(); }
};

/// Empty where no finite memory could be shown. A free variable counts as some fixed value. A comparison in which a
/// variable in `opaque` is itself a summand counts as an input: the caller answers for it.
std::optional<Memory> memory_of(const Expr& condition, const BoundsScope& spans, std::uint64_t opaque = 0);

}  // namespace heardof
