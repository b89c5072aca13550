// The guards of a threshold automaton: conditions that only count senders, as linear arithmetic.
//
// A guard must be monotone: if it is true of some messages, it is true of any more. So where the messages or the round
// are not known exactly, a guard is evaluated on an upper bound to allow a move, and on a lower bound to block a
// process. Neither loses a real execution.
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
struct SymbolicRound {
  Span within;
  z3::expr round;
  /// It is at least this many rounds after that of the process.
  int ahead = 0;
};

/// Position i, from 1 to `last`, is round `base + i`.
struct Window {
  int last = 0;
  z3::expr base;

  [[nodiscard]] SymbolicRound at(int position) const { return {{position, position}, base + position}; }
};

/// What a process holds.
struct Sight {
  /// Whether the answers err upwards. Otherwise they err downwards.
  bool upper_bound = true;
  /// How many processes it has heard in some round of a span.
  std::function<z3::expr(Span)> senders;
  /// Whether it is one of them.
  std::function<z3::expr(Span)> own;
};

/// A condition of a process in round `now`. `self` may be read as a number only if it is given. Unknowns that the
/// result adds are to be chosen so that it is true. Throws Uncountable.
z3::expr condition_on(const Expr& condition, const SymbolicRound& now, const std::optional<z3::expr>& self,
                      const Sight& sight, const Window& window, const Sizes& sizes);

/// The moves of a strategy.
class Guards {
 public:
  /// Throws Uncountable unless the strategy only counts, only gains from more messages, and reads no past round.
  Guards(Term strategy, Sizes sizes);

  [[nodiscard]] bool jumps() const { return !jumps_.empty(); }
  [[nodiscard]] bool reads_own() const { return reads_own_; }
  [[nodiscard]] bool reads_ahead() const { return reads_ahead_; }

  /// True if the move is allowed. `adjacent` says that `to` may be the round after `from`. The sight errs upwards.
  [[nodiscard]] z3::expr allow(const SymbolicRound& from, SymbolicRound to, bool adjacent, const Sight& sight,
                               const Window& window) const;
  /// True if no move is allowed. The sight errs downwards.
  [[nodiscard]] z3::expr block(const SymbolicRound& now, const Sight& sight, const Window& window) const;
  /// True if, in some state, a jump is allowed to infinitely many rounds.
  [[nodiscard]] z3::expr boundless() const;

 private:
  [[nodiscard]] z3::expr step(const Term& term, const SymbolicRound& now, const Sight& sight,
                              const Window& window) const;
  [[nodiscard]] z3::expr jump(const SymbolicRound& from, const SymbolicRound& to, const Sight& sight,
                              const Window& window) const;

  Term strategy_;
  Sizes sizes_;
  std::vector<Term> jumps_;
  bool reads_own_ = false;
  bool reads_ahead_ = false;
};

}  // namespace heardof::flows
