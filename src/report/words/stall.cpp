#include "report/words/stall.hpp"

#include <fmt/format.h>

#include <utility>

#include "report/words/aftermath.hpp"
#include "report/words/refusal.hpp"

namespace heardof {
namespace {

// A union over sets goes on with the sets that it has been told with.
Term as_chosen(const Term& predicate, const Faults& faults) {
  std::vector<Expr> values;
  for (const Chosen& chosen : faults.chosen) {
    if (chosen.choice == predicate) values.push_back(constant_set(chosen.set));
  }
  return values.empty() ? predicate : instance(predicate, values).value_or(predicate);
}

}  // namespace

std::map<Round, ProcessSet> by_round(const ProcessSet& set, const std::vector<Round>& rounds) {
  std::map<Round, ProcessSet> groups;
  for (const Process p : set.members()) groups[rounds[p.index()]].set(p);
  return groups;
}

Lines stuck_and_crashed(const ProcessSet& stuck, const std::vector<Round>& rounds, const Faults& faults) {
  ProcessSet both;
  for (const Crashed& crashed : faults.crashes) {
    if (stuck.contains(crashed.process) && crashed.round <= rounds[crashed.process.index()]) both.set(crashed.process);
  }
  if (both.empty()) return {};
  return {named(both, "is itself one", "are themselves ones") +
          " that crashed: a crash silences a process, which must still change round"};
}

Lines stall_lines(const Stall& stall, const Obligation& obligation, Quoter& quoter, Definitions& definitions) {
  const int n = definitions.n();
  System system(stall.execution.delivered);
  for (const Event& event : stall.execution.events) system.apply(event);
  std::vector<State> states;
  for (const Process p : processes(n)) states.push_back(system.state(p));
  const Faults faults = faults_of(obligation.predicate, stall.execution.delivered, definitions);
  const Aftermath aftermath =
      aftermath_of(stall, states, {obligation.strategy, as_chosen(obligation.predicate, faults)}, definitions);

  const auto blocked = by_round(stall.blocked, aftermath.rounds);
  Lines waiting;
  for (const auto& [round, set] : blocked)
    waiting.push_back(fmt::format("{} for ever in round {}", named(set, "waits", "wait"), round));
  Lines others;
  for (const auto& [round, set] : by_round(ProcessSet::all(n) - stall.blocked, aftermath.rounds)) {
    others.push_back(aftermath.stopped ? fmt::format("{} no further than round {}", named(set, "gets", "get"), round)
                                       : fmt::format("{} to round {} at least", named(set, "gets", "get"), round));
  }
  Lines stuck = shortened(std::move(waiting), 3);
  if (aftermath.stopped && n > 1) {
    stuck.front().insert(0, "the whole system stops: ");
    append(stuck, shortened(std::exchange(others, {}), 3));
  }
  append(stuck, stuck_and_crashed(stall.blocked, aftermath.rounds, faults));

  const State& state = states[blocked.begin()->second.members().front().index()];
  Lines lines;
  add_faults(lines, fault_lines(faults, quoter));
  add_section(lines, "Stuck", std::move(stuck), 7);
  add_section(lines, "Others", std::move(others), 3);
  add_section(lines, "Heard", history(state, state.round + obligation.strategy->lookahead, n));
  add_section(lines, "Rule", refusal(obligation.strategy, state, quoter, definitions), 8);
  return lines;
}

}  // namespace heardof
