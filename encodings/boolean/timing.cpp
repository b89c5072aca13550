// Executions as the round in which each message arrives, and an order on round changes. Exact for every strategy.
//
// A strategy sees a process's state only when it moves, so an execution matters only through which moves are taken,
// what the mover holds at each, and their order. Those come from an execution exactly when holdings grow, stay within
// the delivered collection, and hold a message of round i from k only after k's move out of round i - 1: deliver each
// message just before the first move that holds it. Moves carry binary stamps for the order.
//
// With a look-ahead of at most 1, a move never depends on a move out of a later round, so moves can be sorted by round
// and the stamps only order those of one round. With none they are not needed.
//
// Size: n^2 H (L + d + 1) variables for a strategy that reads d rounds back, and one comparison of stamps for each
// message that can be early (L = 1) or for each message (L >= 2).
#include <bit>

#include "encodings/boolean/schedule.hpp"
#include "solver/counting.hpp"

namespace heardof {
namespace {

class Timing {
 public:
  using Cell = std::function<const Lits&(Round, Process)>;

  /// Everyone leaves rounds up to `certain`; nobody leaves a round after `possible`.
  Timing(Encoder& encoder, const Term& strategy, Round certain, Round possible, Block block)
      : encoder_(encoder), c_(encoder.circuit()), n_(encoder.n()), strategy_(strategy), rounds_(possible) {
    const unsigned ordered = strategy->lookahead == 0 ? 1 : global() ? n_ * possible : n_;
    for (Round t = 1; t <= possible; ++t) {
      for (const Process p : processes(n_)) {
        Move move{
            p, t, t <= certain ? yes : c_.both(reached(p, t), c_.variable({"leaves", {p.number(), t}}, block)), {}, {}};
        for (int bit = 1; bit <= static_cast<int>(std::bit_width(ordered - 1)); ++bit) {
          move.stamp.push_back(c_.variable({"stamp", {p.number(), t, bit}}, block));
        }
        moves_.push_back(std::move(move));
      }
    }
  }

  [[nodiscard]] Lit reached(Process p, Round r) const {
    return r <= 1 ? yes : r > rounds_ + 1 ? no : at(p, r - 1).taken;
  }

  /// `on_time` says what a process holds of a round when it leaves that round; `delivered`, what may arrive later.
  Lit legal(const Cell& on_time, const Cell& delivered, const std::map<Integer, SymbolicSet>& sets,
            const std::vector<Process>& movers) {
    Lits all;
    for (const Process p : movers) {
      const Block own = encoder_.witnesses();
      std::map<Round, Lits> arrived;
      Lits parts;
      for (Round t = 1; t <= rounds_; ++t) {
        Move& move = at(p, t);
        Lits conditions{sent_before(p, t, move)};
        arrived[t] = move.holds[t] = on_time(t, p);
        for (const Process k : processes(n_))
          conditions.push_back(c_.implies(arrived[t][k.index()], sent_before(k, t, move)));
        const auto holds = [&](Round r, Process) {
          if (r > rounds_ + 1) return exact_row(Lits(n_, no));
          if (r != t) move.holds[r] = more(arrived[r], r > t ? on_time(r, p) : delivered(r, p), r, move, own);
          return exact_row(move.holds[r]);
        };
        Frame state(holds, p);
        state.sets = sets;
        conditions.push_back(encoder_.meets(strategy_, state, {0, t}));
        parts.push_back(c_.implies(move.taken, c_.all(std::move(conditions))));
      }
      all.push_back(encoder_.close(own, c_.all(std::move(parts))));
    }
    return c_.all(std::move(all));
  }

  [[nodiscard]] EventReader reader() const {
    return [moves = moves_, by_round = !global()](const Model& model, const Collection*) {
      return events_of(moves, by_round, model);
    };
  }

 private:
  [[nodiscard]] bool global() const { return strategy_->lookahead > 1; }
  Move& at(Process p, Round t) { return moves_[(t - 1) * n_ + p.index()]; }
  [[nodiscard]] const Move& at(Process p, Round t) const { return moves_[(t - 1) * n_ + p.index()]; }

  // Whether k has sent its round-r message before `move`.
  Lit sent_before(Process k, Round r, const Move& move) {
    if (r == 1) return yes;
    if (k == move.process && r > move.round) return no;
    if (!global() && r <= move.round) return reached(k, r);
    if (!global() && r > move.round + 1) return no;
    return c_.both(reached(k, r), less(c_, at(k, r - 1).stamp, move.stamp));
  }

  // Lets messages of round r arrive by `move`. Unless a variable says otherwise, late ones do and early ones do not.
  const Lits& more(Lits& held, const Lits& allowed, Round r, const Move& move, Block own) {
    held.resize(n_, no);
    const bool early = r > move.round;
    for (const Process k : processes(n_)) {
      Lit& lit = held[k.index()];
      const Lit possible = lit == yes ? no : c_.both(allowed[k.index()], sent_before(k, r, move));
      if (possible == no) continue;
      const Lit choice =
          c_.variable({early ? "early" : "delayed", {r, move.round, k.number(), move.process.number()}}, own);
      lit = c_.either(lit, c_.both(possible, choice.flipped(!early)));
    }
    return held;
  }

  Encoder& encoder_;
  Circuit& c_;
  int n_;
  const Term& strategy_;
  Round rounds_;
  std::vector<Move> moves_;
};

// For each cell, the set that `combine` makes of a given set and a new variable for each sender.
template <class Combine>
Timing::Cell varied(Circuit& c, const char* role, Block block, std::map<CellId, Lits>& cells, const Timing::Cell& base,
                    const Combine& combine) {
  return [&c, role, block, &cells, base, combine](Round r, Process p) -> const Lits& {
    Lits& lits = cells[{r, p}];
    if (!lits.empty()) return lits;
    const Lits& given = base(r, p);
    for (const Process k : processes(static_cast<int>(given.size()))) {
      lits.push_back(combine(given[k.index()], c.variable({role, {r, k.number(), p.number()}}, block)));
    }
    return lits;
  };
}

EventReader timing_stall(Problem& problem, const StallGoal& goal) {
  Circuit& c = problem.circuit;
  const Round last = horizon(goal.last, goal.strategy->lookahead, problem.required.n());
  Timing timing(problem.required, goal.strategy, goal.last - 1, last - 1, 0);
  const Timing::Cell delivered = [&](Round r, Process p) -> const Lits& { return problem.collection.row(r, p)->may; };
  std::map<CellId, Lits> cells;
  const auto on_time =
      varied(c, "late", 0, cells, delivered, [&c](Lit arrives, Lit late) { return c.both(arrives, !late); });
  problem.query.require(timing.legal(on_time, delivered, {}, processes(problem.required.n())));
  const Reached reached = [&](Process p, Round r) { return timing.reached(p, r); };
  require_blocked(problem, goal, reached, sent_rows(problem, reached));
  return timing.reader();
}

Lit timing_heard_of(Encoder& encoder, const TermNode& term, Frame& frame, Piece piece, EventReader* reader) {
  Circuit& c = encoder.circuit();
  const Round last = horizon(piece.length(), term.body()->lookahead, encoder.n());
  const Block block = encoder.witnesses();
  Timing timing(encoder, term.body(), piece.length(), std::max(piece.length(), last - 1), block);

  const Lits none(encoder.n(), no);
  const auto either = [&c](Lit given, Lit absent) { return c.either(given, !absent); };
  std::map<CellId, Lits> beyond;
  const auto past_bound = varied(
      c, "late", block, beyond, [&](Round, Process) -> const Lits& { return none; }, either);
  const Timing::Cell on_time = [&](Round r, Process p) -> const Lits& {
    return r <= piece.length() ? encoder.chosen(frame, piece.start + r, p) : past_bound(r, p);
  };
  std::map<CellId, Lits> late;
  const ProcessSet movers = frame.examined.value_or(ProcessSet::all(encoder.n()));
  const Lit legal =
      timing.legal(on_time, varied(c, "lost", block, late, on_time, either), frame.sets, movers.members());

  Frame above([&](Round r, Process p) -> RowPtr {
    if (!movers.contains(p)) return nullptr;
    if (late.contains({r, p})) return row_above(late.at({r, p}));
    return r <= piece.length() || beyond.contains({r, p}) ? row_above(on_time(r, p)) : nullptr;
  });
  above.sets = frame.sets;
  const Lit body = c.both(legal, encoder.meets(term.parts[1], above, {0, last}));
  if (reader == nullptr) return encoder.close_choices(frame, encoder.close(block, body));
  *reader = timing.reader();
  return body;
}

}  // namespace

const Encoding timing_encoding{
    "timing", "", false, [](double n, double rounds) { return 4 * n * n * rounds; }, timing_stall, timing_heard_of};

}  // namespace heardof
