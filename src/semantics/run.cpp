#include "semantics/run.hpp"

#include <fmt/format.h>

namespace heardof {

System::System(const Collection& delivered)
    : delivered_(delivered), heard_of_(delivered.width(), delivered.rounds(), {}) {
  for (const Process p : processes(delivered.width())) states_.push_back({p, 1, Collection(1, delivered.rounds(), {})});
}

void System::apply(const Event& event) {
  const auto* next = std::get_if<Next>(&event);
  const auto* delivery = std::get_if<Deliver>(&event);
  if (next != nullptr ? next->round != 0 : delivery == nullptr || delivery->dropped)
    throw Rejected("this claim has no jumps, halts, restarts or dropped messages");
  if (next != nullptr) {
    State& state = states_[next->process.index()];
    if (state.round > delivered_.rounds()) {
      throw Rejected(fmt::format("process {} leaves round {}, which the delivered collection does not cover",
                                 next->process.number(), state.round));
    }
    heard_of_(state.round, next->process) = state.heard(state.round);
    ++state.round;
    return;
  }
  const Deliver& message = *delivery;
  const auto reject = [&](const char* why) {
    return Rejected(fmt::format("the round-{} message from {} to {} is delivered {}", message.round,
                                message.from.number(), message.to.number(), why));
  };
  if (message.round > states_[message.from.index()].round) throw reject("before it is sent");
  if (message.round > delivered_.rounds() || !delivered_(message.round, message.to).contains(message.from)) {
    throw reject("but is not in the delivered collection");
  }
  ProcessSet& heard = states_[message.to.index()].heard(message.round);
  if (heard.contains(message.from)) throw reject("twice");
  heard.set(message.from);
}

Collection System::heard_of() const {
  Round complete = delivered_.rounds();
  for (const State& state : states_) complete = std::min(complete, state.round - 1);
  return heard_of_.slice(0, complete);
}

std::vector<Deliver> System::in_transit(Process p) const {
  std::vector<Deliver> messages;
  for (Round r = 1; r <= delivered_.rounds(); ++r) {
    for (const Process k : (delivered_(r, p) - state(p).heard(r)).members()) {
      if (state(k).round >= r) messages.push_back({r, k, p});
    }
  }
  return messages;
}

RunEnd run(const Execution& execution, const Term& strategy, const Term& predicate, Definitions& definitions) {
  if (!definitions.allows(predicate, exactly(execution.delivered))) {
    throw Rejected("the delivered collection is not one that the predicate allows");
  }
  System system(execution.delivered);
  for (const Event& event : execution.events) {
    const auto* next = std::get_if<Next>(&event);
    if (next != nullptr && !definitions.accepts(strategy, system.state(next->process))) {
      throw Rejected(fmt::format("process {} leaves round {} in a state that the strategy rejects",
                                 next->process.number(), system.state(next->process).round));
    }
    system.apply(event);
  }
  RunEnd outcome{{}, system.heard_of()};
  for (const Process p : processes(definitions.n())) outcome.states.push_back(system.state(p));
  return outcome;
}

void flush(Execution& execution) {
  System system(execution.delivered);
  for (const Event& event : execution.events) system.apply(event);
  const std::vector<Process>& everyone = processes(execution.delivered.width());
  std::size_t count = execution.events.size();
  for (const Process p : everyone) count += system.in_transit(p).size();
  execution.events.reserve(count);
  for (const Process p : everyone) {
    for (const Deliver& message : system.in_transit(p)) execution.events.emplace_back(message);
  }
}

}  // namespace heardof
