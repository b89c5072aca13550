#include "semantics/system.hpp"

namespace heardof {
namespace {

Collection with_empty_round(const Collection& delivered) {
  Collection longer = delivered;
  longer.resize(delivered.rounds() + 1, {});
  return longer;
}

}  // namespace

Allowance allowance_of(const Settings& settings, int n) {
  constexpr Integer plenty = 100 * Integer{limits::rounds};
  const auto at_most = [](const Expr& setting, Integer most) {
    return static_cast<int>(std::clamp<Integer>(evaluate_constant(setting).number, 0, most));
  };
  return {at_most(settings.halts, n - 1), at_most(settings.byzantine, n - 1), at_most(settings.restarts, plenty),
          settings.buffer ? std::optional(at_most(settings.buffer, plenty)) : std::nullopt,
          at_most(settings.resend, plenty)};
}

System::System(const Allowance& allowance, Collection delivered, const ProcessSet& byzantine)
    : allowance_(allowance),
      delivered_(std::move(delivered)),
      byzantine_(byzantine),
      sent_(1, delivered_.rounds(), {}),
      discarded_(n(), allowance.buffer || allowance.restarts > 0 ? delivered_.rounds() : 0, {}) {
  reject_unless(delivered_.rounds() >= 1, "the delivered collection has no round");
  reject_unless(byzantine.within(ProcessSet::all(n())) && byzantine.size() <= allowance.byzantine,
                "at most {} of the processes can be Byzantine", allowance.byzantine);
  for (const Process p : processes(n())) states_.push_back({p, 1, Collection(1, delivered_.rounds(), {})});
  sent_(1) = correct();
}

System::System(const Collection& delivered) : System({}, with_empty_round(delivered), {}) {}

std::vector<Round> System::rounds() const {
  std::vector<Round> all;
  for (const State& each : states_) all.push_back(each.round);
  return all;
}

ProcessSet System::held(Process p, Round r) const {
  return r >= 1 && r <= state(p).heard.rounds() ? state(p).heard(r) : ProcessSet();
}

ProcessSet System::senders(Round r) const { return r >= 1 && r <= sent_.rounds() ? sent_(r) : ProcessSet(); }

ProcessSet System::arrived(Process p, Round r) const {
  return (held(p, r) - byzantine_) | (r >= 1 && r <= discarded_.rounds() ? discarded_(r, p) : ProcessSet());
}

Round System::highest() const { return std::ranges::max(rounds()); }

Copy System::copy_of(const Deliver& message) const {
  const auto [r, from, to, dropped] = message;
  if (byzantine_.contains(from)) return Copy::Forged;
  if (r > delivered_.rounds() || !delivered_(r, to).contains(from)) return Copy::Resent;
  const bool again =
      state(to).heard(r).contains(from) || (r <= discarded_.rounds() && discarded_(r, to).contains(from));
  return again ? Copy::Resent : Copy::First;
}

Deliver System::delivery(Round r, Process from, Process to) const {
  return {r, from, to, !allowance_.admits(round(to), r)};
}

std::vector<Deliver> System::owed(Process p, const ProcessSet& staying) const {
  std::vector<Deliver> messages;
  const ProcessSet resending = staying & correct();
  for (Round r = 1; r <= delivered_.rounds(); ++r) {
    const ProcessSet first = delivered_(r, p) - arrived(p, r);
    const ProcessSet again =
        allowance_.resend > 0 && allowance_.admits(round(p), r) ? resending - held(p, r) : ProcessSet();
    for (const Process k : (sent_(r) & (first | again)).members()) {
      const bool promised = first.contains(k) && !(halted_.contains(k) && round(k) == r);
      if (promised || (again.contains(k) && r > round(k) - allowance_.resend)) messages.push_back(delivery(r, k, p));
    }
  }
  return messages;
}

Copy System::apply(const Event& event) {
  if (const auto* message = std::get_if<Deliver>(&event)) return deliver(*message);
  if (const auto* next = std::get_if<Next>(&event)) {
    const Round target = target_of(*next);
    states_[next->process.index()].round = target;
    sent_(target).set(next->process);
  }
  if (const auto* stop = std::get_if<Halt>(&event)) halt(stop->process);
  if (const auto* again = std::get_if<Restart>(&event)) restart(again->process);
  return Copy::First;
}

void System::apply(const Event& event, const Rule& rule, Definitions& definitions) {
  if (const auto* next = std::get_if<Next>(&event)) {
    const Round target = target_of(*next);
    const State& own = state(next->process);
    reject_unless((target == own.round + 1 && rule.may_step(own, definitions)) || rule.may_jump(own, target),
                  "process {} goes from round {} to round {} in a state that the strategy rejects",
                  own.process.number(), own.round, target);
  }
  apply(event);
}

void System::require_running(Process p, const char* what) const {
  if (p.index() < 0 || p.index() >= n()) throw Rejected(fmt::format("there is no process {}", p.number()));
  if (byzantine_.contains(p)) throw Rejected(fmt::format("process {} {}, but is Byzantine", p.number(), what));
  if (halted_.contains(p)) throw Rejected(fmt::format("process {} {} after it has halted", p.number(), what));
}

Copy System::deliver(const Deliver& message) {
  const auto reject = [&](const char* why) {
    return Rejected(fmt::format("the round-{} message from {} to {} {}", message.round, message.from.number(),
                                message.to.number(), why));
  };
  require_running(message.to, "receives a message");
  if (message.round < 1 || message.round > limits::rounds || message.from.index() < 0 || message.from.index() >= n())
    throw reject("does not exist");
  const Copy copy = copy_of(message);
  if (copy != Copy::Forged && (message.round > sent_.rounds() || !sent_(message.round).contains(message.from))) {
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
  if (message.dropped) {
    if (copy != Copy::Forged) discarded_(message.round, message.to).set(message.from);
    return copy;
  }
  Collection& heard = states_[message.to.index()].heard;
  if (copy == Copy::Forged && heard.rounds() < message.round) heard.resize(message.round, {});
  heard(message.round).set(message.from);
  return copy;
}

Round System::target_of(const Next& next) const {
  const Process p = next.process;
  require_running(p, "changes round");
  const Round target = next.round == 0 ? round(p) + 1 : next.round;
  reject_unless(target > round(p), "process {} jumps to a round that is not later", p.number());
  reject_unless(target <= delivered_.rounds(),
                "process {} enters round {}, which the delivered collection does not cover", p.number(), target);
  return target;
}

void System::halt(Process p) {
  require_running(p, "halts");
  reject_unless(halted_.size() < allowance_.halts, "at most {} can halt", allowance_.halts);
  reject_unless(!restarted_.contains(p), "process {} restarts and halts, but only a correct one restarts", p.number());
  halted_.set(p);
  reject_unless(!correct().empty(), "no process is correct");
}

void System::restart(Process p) {
  require_running(p, "restarts");
  reject_unless(++restarts_ <= allowance_.restarts, "there can be at most {} restarts", allowance_.restarts);
  restarted_.set(p);
  for (Round r = 1; r <= discarded_.rounds(); ++r) discarded_(r, p) = arrived(p, r);
  ProcessSet own;
  own.set(p);
  Collection& heard = states_[p.index()].heard;
  for (Round r = 1; r <= heard.rounds(); ++r) heard(r) = heard(r) & own;
}

void require_paper_events(const Execution& execution) {
  for (const Event& event : execution.events) {
    const auto* next = std::get_if<Next>(&event);
    const auto* message = std::get_if<Deliver>(&event);
    if (next != nullptr ? next->round != 0 : message == nullptr || message->dropped)
      throw Rejected("this claim has no jumps, halts, restarts or dropped messages");
  }
}

Collection heard_of_in(const Execution& execution, const Term& term, Definitions& definitions) {
  reject_unless(definitions.allows(term->parts[1], exactly(execution.delivered)),
                "the delivered collection is not one that the predicate allows");
  require_paper_events(execution);
  System system(execution.delivered);
  const Rule rule(term->parts[0], system.n());
  Collection heard_of(system.n(), execution.delivered.rounds(), {});
  for (const Event& event : execution.events) {
    system.apply(event, rule, definitions);
    if (const auto* next = std::get_if<Next>(&event)) {
      const Round left = system.round(next->process) - 1;
      heard_of(left, next->process) = system.held(next->process, left);
    }
  }
  heard_of.resize(std::ranges::min(system.rounds()) - 1, {});
  return heard_of;
}

void flush(Execution& execution) {
  System system(execution.delivered);
  for (const Event& event : execution.events) system.apply(event);
  std::size_t count = execution.events.size();
  for (const Process p : processes(system.n())) count += system.owed(p, {}).size();
  execution.events.reserve(count);
  for (const Process p : processes(system.n())) {
    for (const Deliver& message : system.owed(p, {})) execution.events.emplace_back(message);
  }
}

}  // namespace heardof
