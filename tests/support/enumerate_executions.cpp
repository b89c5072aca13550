// Executions, one event at a time where that fits, and otherwise one process at a time.
#include <array>
#include <unordered_set>

#include "support/enumerator.hpp"

namespace heardof::testing {
namespace {

constexpr int most_messages = 18;

struct Snapshot {
  Bits received = 0;
  Bits heard_of = 0;
  std::array<Round, 3> round{1, 1, 1};

  [[nodiscard]] Bits key() const {
    return received | heard_of << 20U | Bits(round[0] + 8 * round[1] + 64 * round[2]) << 40U;
  }
};

}  // namespace

Enumerator::Exploration Enumerator::explore(const Term& strategy, const Term& predicate, Round rounds,
                                            bool want_heard_of) {
  const int messages = n_ * n_ * horizon(rounds, strategy->lookahead, n_);
  if (strategy->lookahead == 0 && messages > 9) return by_views(strategy, predicate, rounds, want_heard_of);
  if (messages > most_messages) throw TooBig();
  return by_events(strategy, predicate, rounds, want_heard_of);
}

Enumerator::Exploration Enumerator::by_events(const Term& strategy, const Term& predicate, Round rounds,
                                              bool want_heard_of) {
  explored_events = true;
  const int ahead = strategy->lookahead;
  const Round last = horizon(rounds, ahead, n_);
  const int messages = n_ * n_ * last;
  const Bitsets& collections = prefixes(predicate, last);
  // The sets of messages that some collection delivers.
  std::vector<bool> possible(Bits{1} << messages);
  for (const Bits c : collections) possible[c] = true;
  for (Bits set = ones(messages); set > 0; --set) {
    for (int bit = 0; bit < messages && possible[set]; ++bit) possible[set & ~(Bits{1} << bit)] = true;
  }
  const auto message = [&](Round r, int k, int p) { return Bits{1} << (((r - 1) * n_ + p) * n_ + k); };

  // The least round in which the processes of `blocked` are stuck for good, if they are.
  const auto stuck = [&](const Snapshot& now, Bits blocked) -> std::optional<Round> {
    Bits never = 0;
    Round least = last + 1;
    for (int p = 0; p < n_; ++p) {
      if ((blocked >> p & 1U) == 0) continue;
      least = std::min(least, now.round.at(p));
      for (int k = 0; k < n_; ++k) {
        if ((blocked >> k & 1U) == 0 && now.round.at(k) < now.round.at(p) + ahead) return std::nullopt;
        for (Round r = 1; r <= std::min(now.round.at(k), now.round.at(p) + ahead); ++r)
          never |= message(r, k, p) & ~now.received;
      }
    }
    spend(collections.size() / 64);
    const auto fits = [&](Bits c) { return (now.received & ~c) == 0 && (c & never) == 0; };
    return least <= rounds && std::any_of(collections.begin(), collections.end(), fits) ? std::optional(least)
                                                                                        : std::nullopt;
  };

  Exploration found;
  std::vector<Snapshot> stack(1);
  std::unordered_set<Bits> seen{stack.back().key()};
  const auto reach = [&](const Snapshot& next) {
    if (seen.insert(next.key()).second) stack.push_back(next);
  };
  const Round furthest = want_heard_of ? std::max(last, rounds + 1) : last;
  while (!stack.empty()) {
    const Snapshot now = stack.back();
    stack.pop_back();
    spend(messages);
    if (*std::min_element(now.round.begin(), now.round.begin() + n_) > rounds) {
      found.heard_of.push_back(now.heard_of);
      continue;
    }
    Bits rejecting = 0;
    for (int p = 0; p < n_; ++p) {
      const Round r = now.round.at(p);
      if (r <= last && !accepts(strategy, p, r, view(now.received, p, last))) {
        rejecting |= Bits{1} << p;
      } else if (r < furthest) {
        Snapshot next = now;
        ++next.round.at(p);
        if (want_heard_of && r <= rounds) next.heard_of |= cell(now.received, r, p) * message(r, 0, p);
        reach(next);
      }
      for (int k = 0; k < n_; ++k) {
        for (Round sent = 1; sent <= std::min(last, now.round.at(k)); ++sent) {
          Snapshot next = now;
          next.received |= message(sent, k, p);
          if (next.received != now.received && possible[next.received]) reach(next);
        }
      }
    }
    for (Bits blocked = rejecting; blocked != 0 && !want_heard_of; blocked = (blocked - 1) & rejecting) {
      if (const auto round = stuck(now, blocked)) found.stall = std::min(*round, found.stall.value_or(*round));
    }
  }
  return found;
}

Enumerator::Exploration Enumerator::by_views(const Term& strategy, const Term& predicate, Round rounds,
                                             bool want_heard_of) {
  Exploration found;
  // For a process and what it is ever given: the heard-of sets that it can have, placed as in a collection.
  std::map<std::pair<int, Bits>, Bitsets> outcomes;
  const auto outcomes_of = [&](int p, Bits given) {
    std::set<std::pair<Bits, Bits>> now{{0, 0}};
    for (Round r = 1; r <= rounds; ++r) {
      std::set<std::pair<Bits, Bits>> next;
      for (const auto& [held, heard_of] : now) {
        const Bits open = given & ones(r * n_) & ~held;
        for (Bits more = open;; more = (more - 1) & open) {
          spend(4);
          if (accepts(strategy, p, r, held | more))
            next.emplace(held | more, heard_of | (more >> (r - 1) * n_) << ((r - 1) * n_ + p) * n_);
          if (more == 0) break;
        }
      }
      now = next;
    }
    Bitsets all;
    for (const auto& entry : now) all.push_back(entry.second);
    return tidy(all);
  };
  for (const Bits c : prefixes(predicate, rounds)) {
    Bitsets together{0};
    for (int p = 0; p < n_; ++p) {
      const Bits given = view(c, p, rounds);
      spend(1);
      for (Round r = 1; r <= rounds && !want_heard_of; ++r) {
        if (!accepts(strategy, p, r, given)) found.stall = std::min(r, found.stall.value_or(r));
      }
      if (!want_heard_of) continue;
      if (!outcomes.contains({p, given})) outcomes[{p, given}] = outcomes_of(p, given);
      Bitsets wider;
      for (const Bits own : outcomes[{p, given}]) {
        for (const Bits others : together) wider.push_back(own | others);
      }
      spend(wider.size());
      together = wider;
    }
    if (want_heard_of) found.heard_of.insert(found.heard_of.end(), together.begin(), together.end());
  }
  return found;
}

}  // namespace heardof::testing
