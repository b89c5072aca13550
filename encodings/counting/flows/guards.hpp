// Conditions that only count senders, and only gain from more of them, as linear arithmetic.
//
// Such a condition is true of a larger view if it is true of a smaller one. So where a view or a round is not known
// exactly, a bound from above keeps every move that is possible, and a bound from below keeps every process that waits.
#pragma once

#include <functional>
#include <optional>

#include "encodings/counting/sizes.hpp"
#include "terms/term.hpp"

namespace heardof::flows {

/// A position past every window of rounds.
inline constexpr int far = 1 << 28;

/// Positions in a window of rounds, both included.
struct Span {
  int first = 0;
  int last = 0;
  auto operator<=>(const Span&) const = default;
  [[nodiscard]] bool has(int position) const { return first <= position && position <= last; }
};

/// A round whose position lies in `within`.
struct Place {
  Span within;
  z3::expr round;
  /// It is at least this many rounds after that of the process.
  int ahead = 0;
};

/// Position i, from 1 to `last`, is round `base + i`.
struct Window {
  int last = 0;
  z3::expr base;

  [[nodiscard]] Place at(int position) const { return {{position, position}, base + position}; }
};

/// What a process holds.
struct Sight {
  /// Whether the answers err upwards. Otherwise they err downwards.
  bool hopeful = true;
  /// How many processes it has heard in some round of a span.
  std::function<z3::expr(Span)> senders;
  /// Whether it is one of them.
  std::function<z3::expr(Span)> own;
};

/// A condition of a process in round `now`. `self` may be read as a number only if it is given. Unknowns that the
/// result adds are to be chosen so that it is true. Throws Uncountable.
z3::expr condition_on(const Expr& condition, const Place& now, const std::optional<z3::expr>& self, const Sight& sight,
                      const Window& window, const Sizes& sizes);

/// The moves of a strategy.
class Guards {
 public:
  /// Throws Uncountable unless the strategy only counts, only gains from more messages, and reads no past round.
  Guards(Term strategy, Sizes sizes);

  [[nodiscard]] bool jumps() const { return !jumps_.empty(); }
  [[nodiscard]] bool reads_own() const { return reads_own_; }
  [[nodiscard]] bool reads_ahead() const { return reads_ahead_; }

  /// True if the move is allowed. `adjacent` says that `to` may be the round after `from`. The sight is hopeful.
  [[nodiscard]] z3::expr allow(const Place& from, Place to, bool adjacent, const Sight& sight,
                               const Window& window) const;
  /// True if no move is allowed. The sight is not hopeful.
  [[nodiscard]] z3::expr block(const Place& now, const Sight& sight, const Window& window) const;
  /// True if, in some state, a jump is allowed to infinitely many rounds.
  [[nodiscard]] z3::expr boundless() const;

 private:
  [[nodiscard]] z3::expr step(const Term& term, const Place& now, const Sight& sight, const Window& window) const;
  [[nodiscard]] z3::expr jump(const Place& from, const Place& to, const Sight& sight, const Window& window) const;

  Term strategy_;
  Sizes sizes_;
  std::vector<Term> jumps_;
  bool reads_own_ = false;
  bool reads_ahead_ = false;
};

}  // namespace heardof::flows
