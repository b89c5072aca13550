#include "semantics/deployed_replay.hpp"

#include <fmt/format.h>

#include "semantics/deployed_lasso.hpp"
#include "terms/statement.hpp"

namespace heardof {
namespace {

void insist(bool good, const std::string& otherwise) {
  if (!good) throw Rejected(otherwise);
}

bool replay_inner_stall(const Deployment& claim, Counterexample counterexample, Definitions& definitions) {
  const Stall& stall = std::get<Stall>(counterexample.evidence);
  const Claim core = core_of(claim);
  std::vector<Round> rounds(definitions.n(), 1);
  for (const Event& event : stall.execution.events) {
    if (const auto* next = std::get_if<Next>(&event)) ++rounds.at(next->process.index());
  }
  Round least = limits::rounds;
  for (const Process p : stall.blocked.members()) least = std::min(least, rounds.at(p.index()));
  const Round claimed = counterexample.round;
  counterexample.round = obligations_of(core, definitions.n()).at(stall.obligation).refutes_at(least);
  const bool trusted = replay(core, counterexample, definitions);
  insist(std::max(1, counterexample.round - rounds_past_bound(claim, definitions.n())) == claimed,
         fmt::format("the stall is in round {}, not {}", least, claimed));
  return trusted;
}

// Messages of rounds after `last` need not have arrived.
bool stays_blocked(const DeployedSystem& system, Process p, const ProcessSet& blocked, Round last, const Rule& rule,
                   Definitions& definitions) {
  for (const Deliver& message : system.owed(p, blocked)) {
    insist(message.round > last,
           fmt::format("the round-{} message from {} to {} is {}", message.round, message.from.number(), p.number(),
                       system.copy_of(message) == Copy::First ? "still on its way" : "being resent"));
  }
  insist(!rule.may_move(system.state(p), definitions),
         fmt::format("the strategy accepts the final state of process {}", p.number()));
  return definitions.trusted_oracle();
}

}  // namespace

int own_obligation(const Deployment& claim, int n) {
  return static_cast<int>(obligations_of(core_of(claim), n).size());
}

Round rounds_past_bound(const Deployment& claim, int n) {
  if (claim.progress || claim.strategy->endless) return 0;
  return horizon(0, claim.strategy->lookahead + std::min(allowance_of(claim.settings, n).resend, limits::rounds), n);
}

bool replay(const Deployment& claim, const Counterexample& counterexample, Definitions& definitions) {
  const int n = definitions.n();
  const auto* stall = std::get_if<Stall>(&counterexample.evidence);
  insist(stall != nullptr && !counterexample.reversed, "only a stall refutes this claim");
  const int own = own_obligation(claim, n);
  insist(stall->obligation >= 0 && stall->obligation <= own, "a stall does not refute this claim");
  if (stall->obligation < own) return replay_inner_stall(claim, counterexample, definitions);

  const Execution& execution = stall->execution;
  insist(execution.delivered.width() == n, "the delivered collection is for another number of processes");
  insist(!stall->deadlock || !stall->loop, "a deadlock has no loop");
  insist(stall->deadlock || !claim.progress, "only a deadlock refutes 'progresses'");
  insist(stall->deadlock || stall->loop || !claim.strategy->endless,
         "with a jump or endless look-ahead, a stall must be a deadlock or have a loop");
  const Rule rule(claim.strategy, n);
  DeployedSystem system(allowance_of(claim.settings, n), execution.delivered, stall->byzantine);
  insist(definitions.allows(claim.predicate, exactly(execution.delivered)),
         "the delivered collection is not one that the predicate allows");
  for (const Event& event : execution.events) apply_by_rule(system, event, rule, definitions);
  insist(!stall->blocked.empty(), "no process is blocked");
  insist(stall->blocked.within(system.correct()), "a blocked process is not correct");
  insist(!stall->deadlock || stall->blocked == system.correct(), "in a deadlock, every correct process is blocked");

  bool trusted = stall->loop && replay_lasso(*stall, claim.predicate, rule, system.allowance(), definitions);
  Round least = system.highest();
  for (const Process p : stall->blocked.members()) {
    least = std::min(least, system.round(p));
    if (stall->loop) continue;
    const Round last = stall->deadlock ? system.highest() : system.round(p) + claim.strategy->lookahead;
    for (const Process other : (system.correct() - stall->blocked).members()) {
      insist(system.round(other) >= last + system.allowance().resend,
             fmt::format("process {} is not blocked, and could still send something that process {} reads",
                         other.number(), p.number()));
    }
    trusted |= stays_blocked(system, p, stall->blocked, last, rule, definitions);
  }
  const Round round = claim.progress ? system.highest() : least;
  insist(round == counterexample.round, fmt::format("the stall is in round {}, not {}", round, counterexample.round));
  return trusted;
}

}  // namespace heardof
