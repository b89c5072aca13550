#include <fmt/format.h>

#include "report/words/faults.hpp"

namespace heardof {
namespace {

constexpr std::size_t most_crash_lines = 4;

struct CrashGroup {
  Crashed first;
  ProcessSet members;
  bool same_receivers = true;
};

std::vector<CrashGroup> grouped(const std::vector<Crashed>& crashes, bool by_receivers) {
  std::vector<CrashGroup> groups;
  for (const Crashed& crashed : crashes) {
    auto group = std::find_if(groups.begin(), groups.end(), [&](const CrashGroup& g) {
      return g.first.round == crashed.round && g.first.recovers == crashed.recovers &&
             (!by_receivers || g.first.reached == crashed.reached);
    });
    if (group == groups.end()) group = groups.insert(groups.end(), {crashed, {}, true});
    group->members.set(crashed.process);
    group->same_receivers &= group->first.reached == crashed.reached;
  }
  return groups;
}

Lines crash_lines(const std::vector<Crashed>& crashes, int n) {
  std::vector<CrashGroup> groups = grouped(crashes, true);
  if (groups.size() > most_crash_lines) groups = grouped(crashes, false);
  Lines lines;
  for (const auto& [first, members, same_receivers] : groups) {
    const bool one = members.size() == 1;
    std::string line = fmt::format(
        "{} in round {}, and {}", named(members, "crashes", "crash"), first.round,
        same_receivers ? who_gets(first.reached, ProcessSet::all(n), one) : "those messages reach different processes");
    if (first.recovers != 0)
      line += fmt::format("; {} in round {}", one ? "it recovers" : "they recover", first.recovers);
    lines.push_back(std::move(line));
  }
  return lines;
}

Lines loss_lines(const Collection& after_losses) {
  std::int64_t count = 0;
  for (const MessageBlock& block : absent_blocks(after_losses)) count += block.size();
  Lines blocks = absent_messages(after_losses, 4);
  if (count == 0) return {};
  const std::string heading = count == 1 ? "one message is lost:" : fmt::format("{} messages are lost:", count);
  if (blocks.size() == 1) return {heading + " " + blocks[0]};
  Lines lines{heading};
  append(lines, std::move(blocks), "  ");
  return lines;
}

}  // namespace

Lines fault_lines(const Faults& faults, Quoter& quoter) {
  const int n = faults.after_losses.width();
  Lines lines = shortened(crash_lines(faults.crashes, n), most_crash_lines + 1);
  append(lines, loss_lines(faults.after_losses));
  Lines choices;
  for (const Chosen& chosen : faults.chosen) {
    const bool always = chosen.first == 1 && chosen.last == faults.after_losses.rounds();
    choices.push_back(fmt::format("{}the set `{}` is {}", always ? "" : rounds_text(chosen.first, chosen.last) + ": ",
                                  quoter.variable_name(chosen.id, chosen.choice),
                                  value_text({0, chosen.set}, Type::Set)));
  }
  append(lines, shortened(std::move(choices), 3));
  Lines absences;
  for (const MessageBlock& block : absent_blocks(faults.after_conditions)) {
    const std::string what = block.receivers.size() == n ? named(block.senders, "is", "are") + " silent"
                                                         : fmt::format("nothing from {} ever reaches {}",
                                                                       named(block.senders), named(block.receivers));
    absences.push_back(fmt::format("{}: {}", rounds_text(block.first, block.last), what));
  }
  append(lines, shortened(std::move(absences), 5));
  return lines;
}

void add_faults(Lines& lines, Lines faults) {
  if (faults.empty()) faults.emplace_back("none: every message arrives");
  add_section(lines, "Faults", std::move(faults), 10);
}

}  // namespace heardof
