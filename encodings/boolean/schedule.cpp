#include "encodings/boolean/schedule.hpp"

namespace heardof {

Lits require_blocked(Problem& problem, const StallGoal& goal, const Reached& reached, const Rows& holds,
                     const Scrutiny& scrutiny) {
  Circuit& c = problem.circuit;
  const int n = problem.required.n();
  const Term& strategy = goal.strategy;
  const Round round = goal.last;
  const int ahead = strategy->lookahead;
  const Round latest = highest_blocked(round, ahead, n);
  const Round highest = scrutiny.last_round.value_or(latest);
  Lits blocked;
  for (const Process p : processes(n))
    blocked.push_back(goal.candidate ? Lit::constant(p == *goal.candidate) : c.variable({"blocked", {p.number()}}));

  std::vector<Lit> others_ahead;
  for (Round r = round; r <= highest; ++r) {
    Lits parts;
    for (const Process q : processes(n)) parts.push_back(c.either(blocked[q.index()], reached(q, r + ahead)));
    others_ahead.push_back(c.all(std::move(parts)));
  }
  Lits earliest;
  for (const Process p : processes(n)) {
    Frame state(holds, p);
    Lits stuck{highest < latest && scrutiny.later_may_be_blocked ? reached(p, highest + 1) : no};
    for (Round r = round; r <= highest && blocked[p.index()] != no; ++r) {
      const Lit here = c.both(reached(p, r), !reached(p, r + 1));
      const Lit rejected = p.index() < scrutiny.processes.value_or(n) ? problem.outside(strategy, state, r) : yes;
      stuck.push_back(c.all({here, others_ahead[r - round], rejected}));
    }
    problem.query.require(reached(p, round));
    problem.query.require(c.implies(blocked[p.index()], c.any(stuck)));
    earliest.push_back(c.both(blocked[p.index()], !reached(p, round + 1)));
  }
  problem.query.require(c.any(std::move(earliest)));
  return blocked;
}

Rows sent_rows(Problem& problem, const Reached& reached) {
  return [&problem, reached](Round r, Process p) {
    const int n = problem.required.n();
    Lits lits;
    for (const Process k : processes(n)) {
      const Lit sent = reached(k, r);
      lits.push_back(sent == no ? no : problem.circuit.both(sent, problem.collection.row(r, p)->may[k.index()]));
    }
    return exact_row(lits);
  };
}

std::vector<Event> events_of(const std::vector<Move>& moves, bool round_by_round, const Model& model) {
  std::multimap<std::pair<Round, Integer>, const Move*> ordered;
  for (const Move& move : moves) {
    Integer stamp = 0;
    for (std::size_t bit = move.stamp.size(); bit-- > 0;) stamp = 2 * stamp + (model(move.stamp[bit]) ? 1 : 0);
    if (model(move.taken)) ordered.emplace(std::pair(round_by_round ? move.round : 0, stamp), &move);
  }
  std::vector<Event> events;
  std::map<CellId, ProcessSet> arrived;
  for (const auto& entry : ordered) {
    const Move& move = *entry.second;
    for (const auto& [r, lits] : move.holds) {
      ProcessSet& known = arrived[{r, move.process}];
      const ProcessSet fresh = set_in(model, lits) - known;
      for (const Process k : fresh.members()) events.emplace_back(Deliver{r, k, move.process});
      known = known | fresh;
    }
    events.emplace_back(Next{move.process});
  }
  return events;
}

}  // namespace heardof
