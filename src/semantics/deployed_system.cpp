#include "semantics/deployed_system.hpp"

#include <fmt/format.h>

namespace heardof {

Allowance allowance_of(const Settings& settings, int n) {
  constexpr Integer plenty = 100 * Integer{limits::rounds};
  const auto at_most = [](const Expr& setting, Integer most) {
    return static_cast<int>(std::clamp<Integer>(evaluate_constant(setting).number, 0, most));
  };
  return {at_most(settings.halts, n - 1), at_most(settings.byzantine, n - 1), at_most(settings.restarts, plenty),
          settings.buffer ? std::optional(at_most(settings.buffer, plenty)) : std::nullopt,
          at_most(settings.resend, plenty)};
}

DeployedSystem::DeployedSystem(const Allowance& allowance, Collection delivered, const ProcessSet& byzantine)
    : allowance_(allowance),
      delivered_(std::move(delivered)),
      byzantine_(byzantine),
      sent_(1, delivered_.rounds(), {}),
      arrived_(n(), delivered_.rounds(), {}) {
  if (delivered_.rounds() < 1) throw Rejected("the delivered collection has no round");
  if (!byzantine.within(ProcessSet::all(n())) || byzantine.size() > allowance.byzantine)
    throw Rejected(fmt::format("at most {} of the processes can be Byzantine", allowance.byzantine));
  for (const Process p : processes(n())) states_.push_back({p, 1, Collection(1, delivered_.rounds(), {})});
  sent_(1) = correct();
}

ProcessSet DeployedSystem::held(Process p, Round r) const {
  return r >= 1 && r <= state(p).heard.rounds() ? state(p).heard(r) : ProcessSet();
}

ProcessSet DeployedSystem::senders(Round r) const { return r >= 1 && r <= sent_.rounds() ? sent_(r) : ProcessSet(); }

ProcessSet DeployedSystem::arrived(Process p, Round r) const {
  return r >= 1 && r <= arrived_.rounds() ? arrived_(r, p) : ProcessSet();
}

Round DeployedSystem::highest() const {
  Round most = 1;
  for (const State& each : states_) most = std::max(most, each.round);
  return most;
}

Copy DeployedSystem::copy_of(const Deliver& message) const {
  if (byzantine_.contains(message.from)) return Copy::Forged;
  const bool kept =
      message.round <= delivered_.rounds() && delivered_(message.round, message.to).contains(message.from);
  return kept && !arrived_(message.round, message.to).contains(message.from) ? Copy::First : Copy::Resent;
}

Deliver DeployedSystem::delivery(Round r, Process from, Process to) const {
  return {r, from, to, !allowance_.admits(round(to), r)};
}

std::vector<Deliver> DeployedSystem::owed(Process p, const ProcessSet& staying) const {
  std::vector<Deliver> messages;
  const ProcessSet resending = staying & correct();
  for (Round r = 1; r <= delivered_.rounds(); ++r) {
    const ProcessSet first = delivered_(r, p) - arrived_(r, p);
    const ProcessSet again =
        allowance_.resend > 0 && allowance_.admits(round(p), r) ? resending - held(p, r) : ProcessSet();
    for (const Process k : (sent_(r) & (first | again)).members()) {
      const bool promised = first.contains(k) && !(halted_.contains(k) && round(k) == r);
      if (promised || (again.contains(k) && r > round(k) - allowance_.resend)) messages.push_back(delivery(r, k, p));
    }
  }
  return messages;
}

void DeployedSystem::apply(const Event& event) {
  if (const auto* message = std::get_if<Deliver>(&event)) deliver(*message);
  if (const auto* next = std::get_if<Next>(&event)) enter(*next);
  if (const auto* stop = std::get_if<Halt>(&event)) halt(stop->process);
  if (const auto* again = std::get_if<Restart>(&event)) restart(again->process);
}

void DeployedSystem::require_running(Process p, const char* what) const {
  if (p.index() < 0 || p.index() >= n()) throw Rejected(fmt::format("there is no process {}", p.number()));
  if (byzantine_.contains(p)) throw Rejected(fmt::format("process {} {}, but is Byzantine", p.number(), what));
  if (halted_.contains(p)) throw Rejected(fmt::format("process {} {} after it has halted", p.number(), what));
}

void DeployedSystem::deliver(const Deliver& message) {
  const auto reject = [&](const char* why) {
    return Rejected(fmt::format("the round-{} message from {} to {} {}", message.round, message.from.number(),
                                message.to.number(), why));
  };
  require_running(message.to, "receives a message");
  if (message.round < 1 || message.round > limits::rounds || message.from.index() < 0 || message.from.index() >= n())
    throw reject("does not exist");
  const Copy copy = copy_of(message);
  if (copy != Copy::Forged && !senders(message.round).contains(message.from)) {
    throw reject(message.round < round(message.from) ? "is delivered, but its sender skipped that round"
                                                     : "is delivered before it is sent");
  }
  if (copy == Copy::Resent && allowance_.resend == 0) {
    throw reject(arrived(message.to, message.round).contains(message.from)
                     ? "is delivered twice"
                     : "is delivered but is not in the delivered collection");
  }
  if (message.dropped == allowance_.admits(round(message.to), message.round))
    throw reject(message.dropped ? "is dropped, though the buffer admits it" : "is kept, though the buffer refuses it");
  if (copy != Copy::Forged) arrived_(message.round, message.to).set(message.from);
  if (message.dropped) return;
  Collection& heard = states_[message.to.index()].heard;
  if (heard.rounds() < message.round) heard.resize(message.round, {});
  heard(message.round).set(message.from);
}

void DeployedSystem::enter(const Next& next) {
  require_running(next.process, "changes round");
  Round& own = states_[next.process.index()].round;
  const Round target = next.round == 0 ? own + 1 : next.round;
  if (target <= own)
    throw Rejected(fmt::format("process {} jumps to a round that is not later", next.process.number()));
  if (target > delivered_.rounds()) {
    throw Rejected(fmt::format("process {} enters round {}, which the delivered collection does not cover",
                               next.process.number(), target));
  }
  own = target;
  sent_(target).set(next.process);
}

void DeployedSystem::halt(Process p) {
  require_running(p, "halts");
  if (halted_.size() >= allowance_.halts) throw Rejected(fmt::format("at most {} can halt", allowance_.halts));
  if (restarted_.contains(p))
    throw Rejected(fmt::format("process {} restarts and halts, but only a correct one restarts", p.number()));
  halted_.set(p);
  if (correct().empty()) throw Rejected("no process is correct");
}

void DeployedSystem::restart(Process p) {
  require_running(p, "restarts");
  if (++restarts_ > allowance_.restarts)
    throw Rejected(fmt::format("there can be at most {} restarts", allowance_.restarts));
  restarted_.set(p);
  ProcessSet own;
  own.set(p);
  Collection& heard = states_[p.index()].heard;
  for (Round r = 1; r <= heard.rounds(); ++r) heard(r) = heard(r) & own;
}

void apply_by_rule(DeployedSystem& system, const Event& event, const Rule& rule, Definitions& definitions) {
  const auto* next = std::get_if<Next>(&event);
  if (next == nullptr || next->process.index() < 0 || next->process.index() >= system.n()) {
    system.apply(event);
    return;
  }
  const State before = system.state(next->process);
  system.apply(event);
  const Round target = system.round(next->process);
  if ((target == before.round + 1 && rule.may_step(before, definitions)) || rule.may_jump(before, target)) return;
  throw Rejected(fmt::format("process {} goes from round {} to round {} in a state that the strategy rejects",
                             next->process.number(), before.round, target));
}

bool at_rest(const DeployedSystem& system, const Rule& rule, Definitions& definitions) {
  const std::vector<Process> correct = system.correct().members();
  return std::all_of(correct.begin(), correct.end(), [&](Process p) {
    return system.owed(p, system.correct()).empty() && !rule.may_move(system.state(p), definitions);
  });
}

}  // namespace heardof
