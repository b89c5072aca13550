// A counter system in the style of threshold automata (Konnov, Veith and Widder, 2014): linear constraints, called
// laws, on how many processes take each move from one round to another. Every stall (a fair execution in which some
// correct process waits for ever) satisfies the laws. So no solution means no stall, and a solution is only a
// candidate.
//
// In a fair execution each process that is not Byzantine takes a path through the rounds, and then waits for ever,
// halts, or goes on moving. Moves are counted within a window of rounds, whose positions start at 1. Position 0 stands
// for all rounds below the window, and `top()` for all above it. A process sends in exactly the rounds that it enters,
// and enters a span of rounds at most once, so the number of senders of a span is the sum of the moves into it.
#pragma once

#include "encodings/counting/flows/setup.hpp"

namespace heardof::flows {

struct Edge {
  int from = 0;
  int to = 0;
  z3::expr taken;
  /// Those for whom it is the last move: they are correct and wait for ever, or they halt.
  z3::expr wait;
  z3::expr halt;
  /// Those who have crashed before, and those who crash in the round that it enters. A crash in a round that is
  /// skipped counts as one in the next that is not.
  z3::expr silent;
  z3::expr crash;
  /// Those of both for whom it is the last move.
  z3::expr last_crashed;
};

enum class Arrival { Any, FromLastRound, FromFurtherBack };

/// The correct processes that wait for ever in one round, for one kind of reason.
struct Group {
  int position = 0;
  Arrival arrival = Arrival::Any;
  bool restarted = false;
  /// Of the rounds from their own on that their buffer admits now: the first and the last of which it has dropped a
  /// message. Both are 0 for none, and the last is `far` where it is not told apart.
  Span drops;
  /// A crash keeps their own message of that round from them.
  bool muted = false;
  z3::expr size;
  /// The least and the greatest of their numbers. They matter only to a product that reads `self`.
  z3::expr lowest;
  z3::expr highest;
  /// How many messages to them `loss` pays for, at least.
  z3::expr losses;
};

struct Frame {
  int rounds = 1;
  /// Whether the window starts at any round, or at round 1.
  bool floating = false;
  /// Whether a process may get past it.
  bool open = false;
};

class CounterSystem {
 public:
  CounterSystem(const Setup& claim, const Frame& shape);

  [[nodiscard]] int top() const { return frame.rounds + 1; }
  [[nodiscard]] z3::expr number(int value) const { return setup.sizes.session.z3().int_val(value); }
  /// A new unknown from 0 up, or 0 if the budget that it draws on is.
  z3::expr amount(const std::string& name, const z3::expr& budget);
  /// A position's round. Outside the window, it is a new unknown.
  SymbolicRound place(int position);

  template <class Count>
  [[nodiscard]] z3::expr over_edges(const Count& count) const {
    z3::expr_vector terms(setup.sizes.session.z3());
    terms.push_back(number(0));
    for (const Edge& edge : edges) {
      if (const std::optional<z3::expr> term = count(edge)) terms.push_back(*term);
    }
    return z3::sum(terms);
  }
  /// The sum of a field over the moves from `from` to `to`.
  [[nodiscard]] z3::expr moves(Span from, Span to, z3::expr Edge::*field = &Edge::taken) const;
  /// How many processes that are not Byzantine send in some round of a span, at most. Within the window it is exact.
  [[nodiscard]] z3::expr entering(Span span) const;
  /// How many correct processes wait for ever in a span.
  [[nodiscard]] z3::expr waiting(Span span) const;
  /// How many correct processes get past the window.
  [[nodiscard]] z3::expr passing() const;
  /// Whether a move is allowed to one who holds `senders(span)` messages of the spans that its buffer admits.
  z3::expr allows(const Edge& edge, const std::function<z3::expr(Span)>& senders);
  /// How many senders anyone can hear in a span, if `honest` of those who are not Byzantine have sent in it.
  [[nodiscard]] z3::expr audible(Span span, const z3::expr& honest) const;

  const Setup& setup;
  Frame frame;
  Window window;
  z3::expr_vector laws;
  z3::expr byzantine;
  z3::expr wait_below;
  z3::expr halt_below;
  std::vector<Edge> edges;
  std::vector<Group> groups;
  /// Byzantine processes, halts, restarts, crashes and the lost messages that `loss` counts.
  z3::expr faults;

 private:
  void conserve();
  void follow_crashes();
  void order_crossings(int cut);
  void leave_time_to_drop(int cut);
};

/// Adds the groups, and the laws by which they cannot move.
void add_groups(CounterSystem& counters);

}  // namespace heardof::flows
