#include "report/words/incidents.hpp"

#include <fmt/format.h>

namespace heardof {

Incidents::Incidents(const Scenario& stall)
    : stall_(stall),
      system_(stall.start()),
      forged_(system_.n(), 0, {}),
      resent_(forged_),
      dropped_(forged_),
      forgotten_(forged_) {
  std::size_t done = 0;
  for (const Event& event : stall.execution.events) {
    if (stall.loop == done++) before_loop_ = system_.rounds();
    apply(event);
  }
}

void Incidents::mark(Collection& messages, const Deliver& message) const {
  if (messages.rounds() < message.round) messages.resize(message.round, ProcessSet::all(system_.n()));
  messages(message.round, message.to).set(message.from, false);
}

void Incidents::apply(const Event& event) {
  if (const auto* message = std::get_if<Deliver>(&event)) {
    const Copy copy = system_.apply(event);
    if (message->dropped || copy != Copy::First)
      mark(message->dropped ? dropped_ : copy == Copy::Forged ? forged_ : resent_, *message);
    return;
  }
  if (const auto* next = std::get_if<Next>(&event); next != nullptr && next->round != 0) {
    jumps_[{system_.round(next->process), next->round}].set(next->process);
  } else if (const auto* restart = std::get_if<Restart>(&event)) {
    const Process p = restart->process;
    restarts_[system_.round(p)].set(p);
    for (Round r = 1; r <= system_.state(p).heard.rounds(); ++r) {
      for (const Process k : (system_.held(p, r) - alone(p)).members()) mark(forgotten_, {r, k, p});
    }
  }
  system_.apply(event);
}

ProcessSet Incidents::forgotten(Process p, Round r) const {
  return r <= forgotten_.rounds() ? ProcessSet::all(system_.n()) - forgotten_(r, p) : ProcessSet();
}

Lines Incidents::failures() const {
  Lines lines;
  if (!system_.byzantine().empty()) {
    lines.push_back(named(system_.byzantine(), "is", "are") + " Byzantine" +
                    (forged_.rounds() == 0 ? ", and silent" : ""));
  }
  // For each round: who halts in it, and who gets the last message of all and of any of them.
  std::map<Round, std::tuple<ProcessSet, ProcessSet, ProcessSet>> halts;
  for (const Process k : system_.halted().members()) {
    ProcessSet reached;
    for (const Process p : processes(system_.n())) reached.set(p, system_.arrived(p, system_.round(k)).contains(k));
    auto& [members, of_all, of_any] = halts.try_emplace(system_.round(k), ProcessSet(), reached, reached).first->second;
    members.set(k);
    of_all = of_all & reached;
    of_any = of_any | reached;
  }
  Lines halting;
  for (const auto& [round, group] : halts) {
    const auto& [members, of_all, of_any] = group;
    halting.push_back(fmt::format("{} in round {}, and {}", named(members, "halts", "halt"), round,
                                  of_all == of_any ? who_gets(of_all, system_.correct() | of_all, members.size() == 1)
                                                   : "those messages reach different processes"));
  }
  append(lines, shortened(std::move(halting), 3));
  Lines restarting;
  for (const auto& [round, members] : restarts_) {
    restarting.push_back(fmt::format("{} in round {}, and {} from others", named(members, "restarts", "restart"), round,
                                     members.size() == 1 ? "forgets what it has" : "forget what they have"));
  }
  append(lines, shortened(std::move(restarting), 3));
  return lines;
}

Lines Incidents::jumps() const {
  Lines lines;
  for (const auto& [rounds, members] : jumps_) {
    const auto [from, to] = rounds;
    lines.push_back(fmt::format("{} from round {} to round {}", named(members, "jumps", "jump"), from, to));
    if (to > from + 1) {
      lines.back() +=
          fmt::format(", and {} nothing in {}", members.size() == 1 ? "sends" : "send", rounds_text(from + 1, to - 1));
    }
  }
  return lines;
}

Lines Incidents::loop() const {
  if (before_loop_.empty()) return {};
  std::map<Round, ProcessSet> gains;
  for (const Process p : system_.correct().members()) gains[system_.round(p) - before_loop_[p.index()]].set(p);
  gains.erase(0);
  Lines lines{fmt::format("the last {} can repeat for ever, and nothing in them releases {}",
                          counted(static_cast<std::int64_t>(stall_.execution.events.size() - *stall_.loop), "event"),
                          named(stall_.blocked))};
  for (const auto& [gain, members] : gains)
    lines.push_back(fmt::format("each time, {} {} further", named(members, "gets", "get"), counted(gain, "round")));
  return lines;
}

}  // namespace heardof
