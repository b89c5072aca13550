#include "semantics/stall_replay.hpp"

#include "semantics/lasso.hpp"

namespace heardof {
namespace {

// A blocked process reads no round after `last`, so messages of later rounds need not have arrived.
void require_no_more_messages(const System& system, Process p, const ProcessSet& blocked, Round last) {
  for (const Deliver& message : system.owed(p, blocked)) {
    reject_unless(message.round > last, "the round-{} message from {} to {} is {}", message.round,
                  message.from.number(), p.number(),
                  system.copy_of(message) == Copy::First ? "still on its way" : "being resent");
  }
  for (const Process other : (system.correct() - blocked).members()) {
    reject_unless(system.round(other) >= last + system.allowance().resend,
                  "process {} is not blocked, and could still send something that process {} reads", other.number(),
                  p.number());
  }
}

}  // namespace

ReplayedStall replay_stall(const Deployment& claim, const Stall& stall, Definitions& definitions) {
  const int n = definitions.n();
  const Execution& execution = stall.execution;
  reject_unless(execution.delivered.width() == n, "the delivered collection is for another number of processes");
  reject_unless(!stall.deadlock || !stall.loop, "a deadlock has no loop");
  reject_unless(stall.deadlock || !claim.progress, "only a deadlock refutes 'progresses'");
  reject_unless(stall.deadlock || stall.loop || !claim.strategy->endless,
                "with a jump or endless look-ahead, a stall must be a deadlock or have a loop");
  reject_unless(execution.delivered.rounds() >= 1, "the delivered collection has no round");
  reject_unless(definitions.allows(claim.predicate, exactly(execution.delivered)),
                "the delivered collection is not one that the predicate allows");
  const Rule rule(claim.strategy, n);
  System system(allowance_of(claim.settings, n), execution.delivered, stall.byzantine);
  for (const Event& event : execution.events) system.apply(event, rule, definitions);
  reject_unless(!stall.blocked.empty(), "no process is blocked");
  reject_unless(stall.blocked.within(system.correct()), "a blocked process is not correct");
  reject_unless(!stall.deadlock || stall.blocked == system.correct(),
                "in a deadlock, every correct process is blocked");

  const Round highest = system.highest();
  ReplayedStall replayed{highest, stall.loop && replay_lasso(stall, claim.predicate, rule, system, definitions)};
  for (const Process p : stall.blocked.members()) {
    if (!claim.progress) replayed.round = std::min(replayed.round, system.round(p));
    if (stall.loop) continue;
    require_no_more_messages(system, p, stall.blocked,
                             stall.deadlock ? highest : system.round(p) + claim.strategy->lookahead);
    reject_unless(!rule.may_move(system.state(p), definitions), "the strategy accepts the final state of process {}",
                  p.number());
    replayed.trusted_oracle |= definitions.trusted_oracle();
  }
  return replayed;
}

}  // namespace heardof
