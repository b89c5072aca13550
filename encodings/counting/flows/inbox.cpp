// A greedy choice of deliveries. Before each move, a process gets as few messages as allow the move, and first those
// that cannot release it later: messages of rounds that it will leave, then those that fairness promises it anyway. A
// process that is to wait for ever then gets as many of the rest as leave it blocked. Both steps are heuristics, so
// this may fail where an execution exists, or lose more messages than it must.
#include "encodings/counting/flows/inbox.hpp"

#include <span>

namespace heardof::flows {
namespace {

/// Messages of one round, the most wanted first.
struct Batch {
  Round round = 1;
  std::vector<Process> senders;
};

/// Adds the first `count` messages of a batch to what a state holds.
State with(State state, const Batch& batch, std::size_t count) {
  for (const Process k : std::span(batch.senders).first(count)) state.heard(batch.round).set(k);
  return state;
}

/// The least count up to `most` that passes a test which `most` passes, and which more never fails.
template <class Test>
std::size_t least_count(std::size_t most, const Test& test) {
  if (most == 0 || test(0)) return 0;
  std::size_t fails = 0;
  while (fails + 1 < most) {
    const std::size_t middle = (fails + most) / 2;
    (test(middle) ? most : fails) = middle;
  }
  return most;
}

/// What fairness and the crashes make of the messages of each round, whoever receives them.
struct Traffic {
  Traffic(const Timetable& table, Round resend)
      : byzantine(table.with(FinalState::Byzantine)), promised(table.sent), resent(1, table.sent.rounds(), {}) {
    silent = crashing = resent;
    for (Round r = 1; r <= table.sent.rounds(); ++r) {
      silent(r) = table.crashed_by(r - 1);
      crashing(r) = table.crashed_by(r) - silent(r);
      promised(r) = promised(r) - silent(r);
      for (const Process k : table.sent(r).members()) {
        const ConcreteProcess& member = table.members[k.index()];
        if (member.end == FinalState::Halts && member.path.back() == r) promised(r).set(k, false);
        resent(r).set(k, member.end == FinalState::Waits && r > member.path.back() - resend);
      }
    }
  }

  ProcessSet byzantine;
  Collection promised;
  Collection resent;
  Collection silent;
  Collection crashing;
};

class InboxOwner {
 public:
  InboxOwner(Process p, const Timetable& table, const Traffic& traffic, const Judge& judge)
      : table_(table),
        traffic_(traffic),
        judge_(judge),
        member_(table.members[p.index()]),
        rounds_(table.sent.rounds()),
        early_(1, rounds_, {}),
        state_{p, 1, early_} {
    for (const ScheduledMove& move : table.moves) {
      if (move.process != p) continue;
      moves_.push_back(&move);
      const int buffer = judge.setup.buffer;
      for (Round r = move.from + buffer + 1; r <= std::min(move.sent.rounds(), move.to + buffer); ++r)
        early_(r) = move.sent(r);
    }
  }

  std::optional<Inbox> run(bool latest_first) {
    Inbox inbox{{}, traffic_.silent, Collection(1, rounds_, {})};
    for (const ScheduledMove* move : moves_) {
      inbox.needed.push_back(needed_for(*move, latest_first));
      state_.round = move->to;
    }
    if (member_.end == FinalState::Waits && !withhold(inbox)) return std::nullopt;
    return inbox;
  }

 private:
  Collection needed_for(const ScheduledMove& move, bool latest_first) {
    const Round last = std::min(rounds_, move.from + judge_.setup.buffer);
    const Round harmless = member_.end == FinalState::Waits && !member_.restarts ? member_.path.back() - 1 : far;
    std::vector<Batch> batches;
    std::vector<State> before;
    State rich = state_;
    bool allowed = judge_.allows(rich, move.to);
    const auto offer = [&](Round r, const ProcessSet& senders) {
      const ProcessSet sent = r <= move.sent.rounds() ? move.sent(r) : ProcessSet();
      const ProcessSet audible = traffic_.byzantine | (judge_.setup.resend > 0 ? sent : sent - traffic_.silent(r));
      Batch batch{r, ((senders & audible) - rich.heard(r)).members()};
      if (allowed || batch.senders.empty()) return;
      std::stable_partition(batch.senders.begin(), batch.senders.end(), [&](Process k) { return k == rich.process; });
      before.push_back(rich);
      rich = with(rich, batch, batch.senders.size());
      batches.push_back(std::move(batch));
      allowed = judge_.allows(rich, move.to);
    };
    const ProcessSet anyone = ProcessSet::all(judge_.rule.n());
    for (Round r = move.from; r <= std::min(last, harmless); ++r) offer(r, traffic_.promised(r));
    for (Round r = move.from; r <= std::min(last, harmless); ++r) offer(r, anyone);
    for (Round r = move.from; r <= last; ++r) offer(r, traffic_.resent(r));
    for (Round r = move.from; r <= last; ++r) offer(r, traffic_.promised(r) - traffic_.crashing(r) - early_(r));
    for (Round r = move.from; r <= last; ++r) offer(r, traffic_.promised(r));
    for (Round r = move.from; r <= last; ++r) offer(latest_first ? last + move.from - r : r, anyone);

    Collection needed(1, rounds_, {});
    for (std::size_t i = batches.size(); i-- > 0;) {
      State lean = before[i];
      for (Round r = 1; r <= rounds_; ++r) lean.heard(r) = lean.heard(r) | needed(r);
      const Batch& batch = batches[i];
      const std::size_t count = least_count(
          batch.senders.size(), [&](std::size_t some) { return judge_.allows(with(lean, batch, some), move.to); });
      for (const Process k : std::span(batch.senders).first(count)) needed(batch.round).set(k);
    }
    for (Round r = 1; r <= rounds_; ++r) state_.heard(r) = state_.heard(r) | needed(r);
    return needed;
  }

  /// The last round whose messages it has to be able to bear. A loop's last round stands for the next turn's first.
  [[nodiscard]] Round last_borne() const {
    return std::min(table_.loop ? table_.highest - 1 : table_.highest, state_.round + judge_.setup.buffer);
  }

  /// The messages of a round that it ends up holding, unless they are lost or dropped.
  [[nodiscard]] ProcessSet due(Round r) const {
    ProcessSet own;
    own.set(state_.process);
    return member_.restarts && r < table_.loop_round ? traffic_.promised(r) & own : traffic_.promised(r);
  }

  /// A largest view that keeps it waiting. The messages that cost a loss come first.
  [[nodiscard]] State saturated(bool rising, bool own_first) const {
    std::vector<int> weight(judge_.rule.n(), 0);
    std::vector<Round> rounds;
    for (Round r = state_.round; r <= last_borne(); ++r) {
      rounds.insert(rising ? rounds.end() : rounds.begin(), r);
      for (const Process k : (due(r) - early_(r) - traffic_.crashing(r)).members()) ++weight[k.index()];
    }
    weight[state_.process.index()] = own_first ? far : -1;
    State state = state_;
    for (const bool costly : {true, false}) {
      for (const Round r : rounds) {
        const ProcessSet free = costly ? early_(r) | traffic_.crashing(r) : ProcessSet();
        Batch batch{r, (due(r) - free - state.heard(r)).members()};
        ProcessSet known;
        for (const Round other : rounds) known = known | state.heard(other);
        const auto rank = [&](Process k) { return std::pair(known.contains(k), weight[k.index()]); };
        std::stable_sort(batch.senders.begin(), batch.senders.end(),
                         [&](Process a, Process b) { return rank(a) > rank(b); });
        const std::size_t all = batch.senders.size();
        const auto waits_without = [&](std::size_t some) { return judge_.blocks(with(state, batch, all - some)); };
        state = with(state, batch, all - least_count(all, waits_without));
      }
    }
    return state;
  }

  [[nodiscard]] bool product_refuses(Round r, const ProcessSet& lost) const {
    if (!judge_.setup.product || lost.empty()) return false;
    const int n = judge_.rule.n();
    const State cell{state_.process, r, Collection(1, r, ProcessSet::all(n) - lost)};
    return !holds(judge_.setup.product, scene_of(cell, n));
  }

  bool withhold(Inbox& inbox) {
    for (Round r = 1; r <= rounds_; ++r) {
      if (member_.restarts) state_.heard(r) = ProcessSet();
      if (r <= state_.round + judge_.setup.buffer) state_.heard(r) = state_.heard(r) | traffic_.resent(r);
    }
    if (!judge_.blocks(state_)) return false;
    std::optional<std::pair<int, int>> least;
    for (const bool own_first : {true, false}) {
      for (const bool rising : {true, false}) {
        if (least && least->second == 0) return true;
        if ((!rising && !judge_.setup.guards.reads_ahead()) || (!own_first && !judge_.setup.guards.reads_own()))
          continue;
        const State state = saturated(rising, own_first);
        Inbox tried{inbox.needed, traffic_.silent, Collection(1, rounds_, {})};
        std::pair cost(0, 0);
        for (Round r = state.round; r <= last_borne(); ++r) {
          const ProcessSet missing = due(r) - state.heard(r);
          tried.dropped(r) = (missing & early_(r)) - traffic_.crashing(r);
          tried.lost(r) = tried.lost(r) | (missing - tried.dropped(r));
          const ProcessSet paid = missing - early_(r) - traffic_.crashing(r);
          cost = {cost.first + (product_refuses(r, paid) ? 1 : 0), cost.second + paid.size()};
        }
        if (least && *least <= cost) continue;
        least = cost;
        inbox = std::move(tried);
      }
    }
    return true;
  }

  const Timetable& table_;
  const Traffic& traffic_;
  const Judge& judge_;
  const ConcreteProcess& member_;
  Round rounds_;
  std::vector<const ScheduledMove*> moves_;
  /// The messages that are sent while its buffer still refuses them.
  Collection early_;
  State state_;
};

}  // namespace

std::optional<std::vector<Inbox>> inboxes_of(const Timetable& table, const Judge& judge, bool latest_first) {
  const Traffic traffic(table, judge.setup.resend);
  std::vector<Inbox> inboxes;
  for (const Process p : processes(judge.rule.n())) {
    std::optional<Inbox> inbox = InboxOwner(p, table, traffic, judge).run(latest_first);
    if (!inbox) return std::nullopt;
    inboxes.push_back(std::move(*inbox));
  }
  return inboxes;
}

}  // namespace heardof::flows
