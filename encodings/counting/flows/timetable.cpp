// Greedy scheduling. Guards are monotone and the set of sent messages only grows, so a move that is allowed stays
// allowed, and taking one never disables another process's move. The order matters only to the processes that end up
// waiting: the later one of them moves, the more its buffer can drop, and the fewer Byzantine messages it needs.
#include "encodings/counting/flows/timetable.hpp"

#include <map>
#include <tuple>

namespace heardof::flows {
namespace {

/// How many rounds past the window an execution may run, and how far one move there may go.
constexpr Round longest_tail = 24;
constexpr Round longest_leap = 4;

class Scheduler {
 public:
  Scheduler(std::vector<ConcreteProcess> members, Round window, const Judge& judge)
      : judge_(judge),
        window_(window),
        lookahead_(judge.setup.claim.strategy->lookahead),
        planned_(std::move(members)),
        n_(static_cast<int>(planned_.size())) {
    table_.members = planned_;
    for (ConcreteProcess& member : table_.members) member.path = {1};
    byzantine_ = table_.with(FinalState::Byzantine);
    table_.sent = Collection(1, window + 1 + lookahead_, {});
    table_.sent(1) = ProcessSet::all(n_) - byzantine_;
  }

  std::optional<Timetable> run() {
    while (take_planned_move()) {
    }
    for (const Process p : processes(n_)) {
      if (member(p).path.size() < planned_[p.index()].path.size()) return std::nullopt;
    }
    if (!leave_the_waiting_behind()) return std::nullopt;
    if (judge_.rule.endless() && !table_.with(FinalState::GoesOn).empty() && !close_loop()) return std::nullopt;
    return std::move(table_);
  }

 private:
  ConcreteProcess& member(Process p) { return table_.members[p.index()]; }
  Round round(Process p) { return member(p).path.back(); }

  bool allowed(Process p, Round target) {
    const auto [answer, fresh] = answers_.try_emplace({round(p), target, member(p).crash}, false);
    if (!fresh) return answer->second;
    State state{p, round(p), Collection(1, std::max(table_.sent.rounds(), target + 1 + lookahead_), {})};
    for (Round r = state.round; r <= std::min(state.heard.rounds(), state.round + judge_.setup.buffer); ++r) {
      const ProcessSet silent = judge_.setup.resend > 0 ? ProcessSet() : table_.crashed_by(r - 1);
      state.heard(r) = byzantine_ | (r <= table_.sent.rounds() ? table_.sent(r) - silent : ProcessSet());
    }
    return answer->second = judge_.allows(state, target);
  }

  /// The first round that p may enter from `least` on.
  std::optional<Round> target_from(Process p, Round least) {
    for (Round target = least; target <= std::max(least, table_.highest) + longest_leap; ++target) {
      if (allowed(p, target)) return target;
    }
    return std::nullopt;
  }

  void move(Process p, Round target) {
    table_.sent.resize(std::max(table_.sent.rounds(), target + 1 + lookahead_), {});
    table_.moves.push_back({p, round(p), target, table_.sent});
    member(p).path.push_back(target);
    table_.sent(target).set(p);
    table_.highest = std::max(table_.highest, target);
    std::erase_if(answers_, [](const auto& entry) { return !entry.second; });
  }

  bool take_planned_move() {
    std::optional<std::tuple<int, bool, Round, Process>> best;
    for (const Process p : processes(n_)) {
      const ConcreteProcess& plan = planned_[p.index()];
      const std::size_t next = member(p).path.size();
      if (next == plan.path.size()) continue;
      std::optional<Round> target = plan.path[next];
      if (*target > window_) target = target_from(p, *target);
      if (!target || !allowed(p, *target)) continue;
      const bool last = plan.end == FinalState::Waits && !plan.restarts && next + 1 == plan.path.size();
      const bool lags = plan.drops > 0 && *target >= plan.drops - judge_.setup.buffer;
      const std::tuple rank(lags ? 1 + plan.drops : (last ? 1 : 0), *target > round(p) + 1, *target, p);
      if (!best || rank < *best) best = rank;
    }
    if (best) move(std::get<Process>(*best), std::get<2>(*best));
    return best.has_value();
  }

  /// Moves those who go on, the lowest first, until each is in `goal` or later or cannot move.
  void advance_to(Round goal) {
    const std::vector<Process> movers = table_.with(FinalState::GoesOn).members();
    for (bool moved = true; moved;) {
      moved = false;
      for (Round r = 1; r < goal; ++r) {
        for (const Process p : movers) {
          const std::optional<Round> target = round(p) == r ? target_from(p, r + 1) : std::nullopt;
          if (target) move(p, *target);
          moved |= target.has_value();
        }
      }
    }
  }

  bool leave_the_waiting_behind() {
    for (bool settled = false; !settled && !table_.with(FinalState::GoesOn).empty();) {
      Round goal = 1;
      for (const Process p : table_.with(FinalState::Waits).members())
        goal = std::max(goal, round(p) + lookahead_ + (judge_.rule.endless() ? 0 : judge_.setup.resend));
      // A loop starts above all that happens only once, and after a round that is like its own.
      if (judge_.rule.endless()) {
        for (const Process p : processes(n_)) {
          if (member(p).end != FinalState::GoesOn) goal = std::max(goal, round(p) + 1);
        }
        goal = std::max(goal, window_ + 2);
      }
      if (goal > window_ + lookahead_ + longest_tail) return false;
      advance_to(goal);
      settled = true;
      for (const Process p : table_.with(FinalState::GoesOn).members()) {
        if (round(p) >= goal) continue;
        member(p).end = FinalState::Waits;
        settled = false;
      }
    }
    return true;
  }

  bool close_loop() {
    const std::vector<Process> movers = table_.with(FinalState::GoesOn).members();
    const auto repeats = judge_.rule.window();
    if (!repeats || std::max(repeats->cycle.settle, repeats->cycle.period) > window_ + longest_tail) return false;
    const auto together_from = [&](Round goal) {
      advance_to(goal);
      return std::all_of(movers.begin(), movers.end(),
                         [&](Process p) { return round(p) >= goal && round(p) == round(movers.front()); });
    };
    if (!together_from(std::max<Round>(table_.highest + repeats->depth, repeats->cycle.settle))) {
      // They may all stop a little later, which is a deadlock.
      for (const Process p : movers) member(p).end = FinalState::Waits;
      return true;
    }
    table_.loop = table_.moves.size();
    table_.loop_round = round(movers.front());
    return together_from(table_.loop_round + static_cast<Round>(repeats->cycle.period));
  }

  const Judge& judge_;
  Round window_;
  Round lookahead_;
  std::vector<ConcreteProcess> planned_;
  int n_;
  ProcessSet byzantine_;
  Timetable table_;
  /// By the round, the target, and the round of the mover's crash. Refusals are forgotten when more is sent.
  std::map<std::tuple<Round, Round, Round>, bool> answers_;
};

template <class Test>
ProcessSet those_who(const std::vector<ConcreteProcess>& members, const Test& test) {
  ProcessSet set;
  for (const Process p : processes(static_cast<int>(members.size()))) set.set(p, test(members[p.index()]));
  return set;
}

}  // namespace

bool Judge::allows(const State& state, Round target) const {
  setup.sizes.session.poll();
  return (target == state.round + 1 && rule.may_step(state, definitions)) || rule.may_jump(state, target);
}

bool Judge::blocks(const State& state) const {
  setup.sizes.session.poll();
  return !rule.may_step(state, definitions) && rule.moves(state, definitions).empty();
}

ProcessSet Timetable::with(FinalState end) const {
  return those_who(members, [&](const ConcreteProcess& member) { return member.end == end; });
}

ProcessSet Timetable::crashed_by(Round r) const {
  return those_who(members, [&](const ConcreteProcess& member) { return member.crash <= r; });
}

std::optional<Timetable> timetable_of(std::vector<ConcreteProcess> members, Round window, const Judge& judge) {
  return Scheduler(std::move(members), window, judge).run();
}

}  // namespace heardof::flows
