// Everything in transit arrives, then all who may move do, and so on. If nobody may move, nothing is in transit either,
// and the whole system has stopped for good.
#include "report/words/aftermath.hpp"

namespace heardof {
namespace {

// With more processes, asking the solver could cost more than the check did.
constexpr int few = 16;

// Enough for every process to lead once where they are few.
Round rounds_to_follow(int n) { return n <= few ? n + 1 : 2; }

bool reads_self(const Term& strategy) {
  return any_subterm(strategy, [](const TermNode& t) { return t.strategy() && t.expr && t.expr->reads.self; });
}

Collection continued(const Scenario& stall, Definitions& definitions) {
  const Collection& delivered = stall.execution.delivered;
  // A heard-of predicate is known to exist only up to the bound of the check.
  if (any_subterm(stall.predicate, [](const TermNode& t) { return t.form == Form::HeardOf; })) return delivered;
  const int n = delivered.width();
  Box box = exactly(delivered);
  box.resize(delivered.rounds() + rounds_to_follow(n) + stall.strategy->lookahead, anything(n));
  try {
    return definitions.find(stall.predicate, box).value_or(delivered);
  } catch (const GaveUp&) {
    return delivered;
  }
}

void follow(Aftermath& aftermath, const Scenario& stall, Definitions& definitions) {
  const int n = definitions.n();
  const Term& strategy = stall.strategy;
  const Collection delivered = continued(stall, definitions);
  const bool alike = !reads_self(strategy);
  for (bool moved = true; moved;) {
    moved = false;
    aftermath.stopped = true;
    std::vector<ProcessSet> sent(delivered.rounds() + 1);
    for (const Process k : processes(n)) {
      for (Round r = 1; r <= std::min(aftermath.rounds[k.index()], delivered.rounds()); ++r) sent[r].set(k);
    }
    std::optional<State> last;
    bool accepted = false;
    for (const Process p : (ProcessSet::all(n) - stall.blocked).members()) {
      Round& round = aftermath.rounds[p.index()];
      if (round + strategy->lookahead > delivered.rounds()) {
        aftermath.stopped = false;
        continue;
      }
      State state{p, round, Collection(1, round + strategy->lookahead, {})};
      for (Round r = 1; r <= state.heard.rounds(); ++r) state.heard(r) = delivered(r, p) & sent[r];
      if (!alike || !last || last->heard != state.heard) accepted = definitions.accepts(strategy, state);
      last = std::move(state);
      round += accepted ? 1 : 0;
      moved |= accepted;
    }
  }
}

}  // namespace

Aftermath aftermath_of(const Scenario& stall, std::vector<Round> rounds, Definitions& definitions) {
  Aftermath aftermath{std::move(rounds), stall.blocked.size() == definitions.n()};
  // The rounds past the bound are no part of the check, so a limit or an error there only ends the story early.
  Definitions without_solver(definitions.n(), nullptr);
  try {
    if (!aftermath.stopped) follow(aftermath, stall, definitions.n() <= few ? definitions : without_solver);
  } catch (const GaveUp&) {
    aftermath.stopped = false;
  } catch (const InputError&) {
    aftermath.stopped = false;
  }
  return aftermath;
}

}  // namespace heardof
