// Executions without an order of events. Exact for strategies that do not look ahead.
//
// Such a strategy cannot tell when the others move. Postpone each early message until its receiver reaches its round,
// and let all processes leave round 1, then round 2, and so on: every process leaves each round in the same state as
// far as the strategy reads it, and every message is sent in time. So, given the delivered collection, each process is
// on its own, with a growing sequence of views.
//
// If nothing stalls before round t, everyone can reach t. A process blocked there holds all its messages of rounds up
// to t. So there is a stall in round t exactly when the strategy rejects some process's delivered prefix.
//
// Size: n variables for each round that the strategy reads in a stall; n^2 for each pair of a round and an earlier
// round that it reads in a heard-of predicate.
#include "encodings/boolean/schedule.hpp"

namespace heardof {
namespace {

EventReader lockstep_stall(Problem& problem, const StallGoal& goal) {
  const int n = problem.required.n();
  Lits rejected;
  for (const Process p : goal.candidate ? std::vector{*goal.candidate} : processes(n)) {
    Frame view = problem.collection.growing(p);
    for (Round r = goal.first; r <= goal.last; ++r) rejected.push_back(problem.outside(goal.strategy, view, r));
  }
  problem.query.require(problem.circuit.any(std::move(rejected)));
  return [n, round = goal.last](const Model&, const Collection* delivered) {
    std::vector<Event> events;
    events.reserve(static_cast<std::size_t>(n) * (n + 1) * round);
    for (Round r = 1; r < round; ++r) {
      for (const Process p : processes(n)) {
        for (const Process k : (*delivered)(r, p).members()) events.emplace_back(Deliver{r, k, p});
      }
      for (const Process p : processes(n)) events.emplace_back(Next{p});
    }
    return events;
  };
}

Lit lockstep_heard_of(Encoder& encoder, const TermNode& term, Frame& frame, Piece piece, EventReader* reader) {
  Circuit& c = encoder.circuit();
  const int n = encoder.n();
  const Block collection = encoder.witnesses();
  // What has arrived, and what ever may, for each cell. A cell that is never read late stays as it was heard.
  std::map<CellId, Lits> arrived;
  std::map<CellId, Lits> delivered;
  std::vector<Move> moves;
  Lits parts;
  for (const Process p : processes(n)) {
    // The strategy is valid, so a process of which the box asks nothing can always take all that is delivered.
    bool open = reader == nullptr;
    for (Round r = piece.end; r > piece.start && open; --r) open = !frame.row(r, p);
    if (open) continue;
    const Block delays = encoder.witnesses();
    Lits accepted;
    for (Round t = 1; t <= piece.length(); ++t) {
      Move move{p, t, yes, {}, {{t, arrived[{t, p}] = encoder.chosen(frame, piece.start + t, p)}}};
      const auto holds = [&](Round r, Process) {
        Lits& now = arrived[{r, p}];
        if (r >= t) return r == t ? exact_row(now) : nullptr;
        const auto [ever, fresh] = delivered.try_emplace({r, p}, now);
        for (const Process k : processes(n)) {
          Lit& lit = ever->second[k.index()];
          if (now[k.index()] == yes) continue;
          if (fresh) lit = c.either(lit, !c.variable({"lost", {r, k.number(), p.number()}}, collection));
          const Lit delayed = c.variable({"delayed", {r, t, k.number(), p.number()}}, delays);
          now[k.index()] = c.either(now[k.index()], c.both(lit, !delayed));
        }
        return exact_row(move.holds[r] = now);
      };
      Frame state(holds, p);
      state.sets = frame.sets;
      accepted.push_back(encoder.meets(term.parts[0], state, {0, t}));
      if (reader != nullptr) moves.push_back(std::move(move));
    }
    parts.push_back(encoder.close(delays, c.all(std::move(accepted))));
  }
  Frame above([&](Round r, Process p) {
    const std::map<CellId, Lits>& cells = delivered.contains({r, p}) ? delivered : arrived;
    return cells.contains({r, p}) ? row_above(cells.at({r, p})) : nullptr;
  });
  above.sets = frame.sets;
  parts.push_back(encoder.meets(term.parts[1], above, {0, piece.length()}));
  const Lit body = c.all(std::move(parts));
  if (reader == nullptr) return encoder.close_choices(frame, encoder.close(collection, body));
  *reader = [moves](const Model& model, const Collection*) { return events_of(moves, true, model); };
  return body;
}

}  // namespace

const Encoding lockstep_encoding{"lockstep",     "it has no order of events, and so no early messages",
                                 true,           [](double n, double rounds) { return n * rounds; },
                                 lockstep_stall, lockstep_heard_of};

}  // namespace heardof
