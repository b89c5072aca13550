// The paper's executions, event by event. It assumes nothing about their order, and is the referee of the others.
//
// Up to the horizon there are E possible events: each `deliver` and each `next`. The steps come in E sweeps, and each
// sweep offers every event once. A step takes its event or passes, so every sequence of distinct events is one choice
// of steps, and after the last comes `stop`. A step can take a `deliver` only if the message has been sent and has not
// been delivered, and a `next` only if the strategy accepts what the process holds at that step.
//
// Fairness is asked of the state at `stop`: every message that was sent and is not lost has been delivered, and the
// strategy rejects the state of each process that stays for ever.
//
// Size: E^2 variables, where E = n^2 H + n H.
#include "encodings/boolean/schedule.hpp"

namespace heardof {
namespace {

class Steps {
 public:
  /// Whether a message may be delivered at a step, given whether its receiver has left the message's round.
  using Allowed = std::function<Lit(const Deliver&, Lit late)>;

  /// Messages are of rounds up to `rounds`, and processes can leave rounds up to `leaves`.
  Steps(Encoder& encoder, Round rounds, Round leaves, Block block, const Allowed& allowed)
      : encoder_(encoder),
        c_(encoder.circuit()),
        n_(encoder.n()),
        held_(n_, rounds, Lits(n_, no)),
        left_(n_, leaves, no),
        views_(n_, leaves, std::vector<Lits>(rounds, Lits(n_, no))) {
    const int events = n_ * n_ * rounds + n_ * leaves;
    for (int sweep = 1; sweep <= events; ++sweep) {
      deliveries(sweep, block, allowed);
      nexts(sweep, block);
    }
  }

  [[nodiscard]] Lit reached(Process p, Round r) const {
    return r <= 1 ? yes : r > left_.rounds() + 1 ? no : left_(r - 1, p);
  }
  [[nodiscard]] Lits held(Round r, Process p) const { return r <= held_.rounds() ? held_(r, p) : Lits(n_, no); }
  /// What p holds of round r when it leaves round t.
  [[nodiscard]] Lits view(Process p, Round t, Round r) const {
    return r <= held_.rounds() ? views_(t, p)[r - 1] : Lits(n_, no);
  }

  Lit all_nexts_allowed(const Term& strategy, const std::map<Integer, SymbolicSet>& sets) {
    Lits parts;
    for (Round t = 1; t <= left_.rounds(); ++t) {
      for (const Process p : processes(n_)) {
        Frame state([&](Round r, Process) { return exact_row(view(p, t, r)); }, p);
        state.sets = sets;
        parts.push_back(c_.implies(left_(t, p), encoder_.meets(strategy, state, {0, t})));
      }
    }
    return c_.all(std::move(parts));
  }

  [[nodiscard]] EventReader reader() const {
    return [steps = steps_](const Model& model, const Collection*) {
      std::vector<Event> events;
      for (const auto& [event, taken] : steps) {
        if (model(taken)) events.push_back(event);
      }
      return events;
    };
  }

 private:
  Lit step(const Event& event, Lit enabled, Lit& done, const Label& label, Block block) {
    enabled = c_.both(enabled, !done);
    if (enabled == no) return no;
    const Lit offered = c_.both(enabled, !c_.variable(label, block));
    done = c_.either(done, offered);
    steps_.emplace_back(event, offered);
    return offered;
  }

  void deliveries(int sweep, Block block, const Allowed& allowed) {
    for (Round r = 1; r <= held_.rounds(); ++r) {
      for (const Process p : processes(n_)) {
        for (const Process k : processes(n_)) {
          const Deliver message{r, k, p};
          step(message, c_.both(reached(k, r), allowed(message, reached(p, r + 1))), held_(r, p)[k.index()],
               {"pass_deliver", {sweep, r, k.number(), p.number()}}, block);
        }
      }
    }
  }

  // Later rounds come first, so that taking every step moves each process one round a sweep.
  void nexts(int sweep, Block block) {
    for (Round t = left_.rounds(); t >= 1; --t) {
      for (const Process p : processes(n_)) {
        const Lit taken = step(Next{p}, reached(p, t), left_(t, p), {"pass_next", {sweep, p.number(), t}}, block);
        for (Round r = 1; r <= held_.rounds(); ++r) {
          for (int k = 0; k < n_; ++k) {
            Lit& seen = views_(t, p)[r - 1][k];
            seen = c_.either(seen, c_.both(taken, held_(r, p)[k]));
          }
        }
      }
    }
  }

  Encoder& encoder_;
  Circuit& c_;
  int n_;
  Grid<Lits> held_;
  Grid<Lit> left_;
  Grid<std::vector<Lits>> views_;
  std::vector<std::pair<Event, Lit>> steps_;
};

EventReader steps_stall(Problem& problem, const StallGoal& goal) {
  Circuit& c = problem.circuit;
  const int n = problem.required.n();
  const Round last = horizon(goal.last, goal.strategy->lookahead, n);
  Steps steps(problem.required, last, last - 1, 0,
              [&](const Deliver& m, Lit) { return problem.collection.row(m.round, m.to)->may[m.from.index()]; });
  problem.query.require(steps.all_nexts_allowed(goal.strategy, {}));

  const Reached reached = [&](Process p, Round r) { return steps.reached(p, r); };
  const Rows sent = sent_rows(problem, reached);
  for (Round r = 1; r <= last; ++r) {
    for (const Process p : processes(n)) {
      const RowPtr due = sent(r, p);
      const Lits held = steps.held(r, p);
      for (int k = 0; k < n; ++k) problem.query.require(c.equal(due->may[k], held[k]));
    }
  }
  require_blocked(problem, goal, reached, [&](Round r, Process p) { return exact_row(steps.held(r, p)); });
  return steps.reader();
}

Lit steps_heard_of(Encoder& encoder, const TermNode& term, Frame& frame, Piece piece, EventReader* reader) {
  Circuit& c = encoder.circuit();
  const int n = encoder.n();
  const Round last = horizon(piece.length(), term.body()->lookahead, n);
  const Block block = encoder.witnesses();
  const auto cell = [&](Round r, Process p) { return r <= piece.length() ? frame.row(piece.start + r, p) : nullptr; };
  // A message that the box keeps out of the heard-of collection can only come late.
  Steps steps(encoder, last, std::max(piece.length(), last - 1), block, [&](const Deliver& m, Lit late) {
    const RowPtr row = cell(m.round, m.to);
    return row ? c.either(late, row->may[m.from.index()]) : yes;
  });
  Lits parts{steps.all_nexts_allowed(term.body(), frame.sets)};
  for (const Process p : processes(n)) {
    parts.push_back(steps.reached(p, piece.length() + 1));
    for (Round r = 1; r <= piece.length(); ++r) {
      const RowPtr row = cell(r, p);
      const Lits heard = steps.view(p, r, r);
      for (int k = 0; row && k < n; ++k) {
        parts.push_back(c.both(c.implies(row->must[k], heard[k]), c.implies(heard[k], row->may[k])));
      }
    }
  }
  Frame above([&](Round r, Process p) { return row_above(steps.held(r, p)); });
  above.sets = frame.sets;
  parts.push_back(encoder.meets(term.parts[1], above, {0, last}));
  if (reader != nullptr) *reader = steps.reader();
  return encoder.close(block, c.all(std::move(parts)));
}

double steps_size(double n, double rounds) {
  const double events = n * (n + 1) * rounds;
  return events * (5 * events + 2 * n * n * rounds * rounds);
}

}  // namespace

const Encoding steps_encoding{"steps", "", false, steps_size, steps_stall, steps_heard_of};

}  // namespace heardof
