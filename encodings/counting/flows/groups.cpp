// The laws which say that the rule refuses every move to the processes that wait for ever. They are split into groups
// (see `Group`), and the laws of a group are stated for one representative: the member that loses the fewest messages.
//
// Its view (the number of senders that it holds, for each span of rounds) has at least what is resent to it, and what
// fairness promises it less what is lost, dropped by its buffer or forgotten in a restart. The rule refuses that view.
// Unless it has restarted, it also still holds whatever allowed its last move. Each other member loses at least as many
// messages. Where nothing is lost, any member will do, and the first to enter the round is taken: its last move used no
// message that another member sent in that round.
#include <cmath>
#include <map>

#include "encodings/counting/flows/counter_system.hpp"

namespace heardof::flows {
namespace {

/// How many senders have a message in a span that they did not send as they halted.
z3::expr promised(const CounterSystem& counters, Span span) {
  return counters.entering(span) - counters.moves({0, span.first - 1}, span, &Edge::halt);
}

/// How many senders a crash can hide: it comes no later than their first message in the span.
z3::expr silenced(const CounterSystem& counters, Span span) {
  const Span before{0, span.first - 1};
  return counters.moves(before, span, &Edge::silent) + counters.moves(before, span, &Edge::crash);
}

/// How many correct processes keep resending a message of a span, at least.
z3::expr resent(const CounterSystem& counters, Span span) {
  const int kept = counters.setup.resend;
  if (!counters.setup.guards.jumps()) return counters.waiting({span.first, span.last + kept - 1});
  z3::expr by_last_move = counters.over_edges([&](const Edge& e) {
    return span.has(e.to) || (span.has(e.from) && e.to - e.from < kept) ? std::optional(e.wait) : std::nullopt;
  });
  if (kept <= 2 || span.first != span.last) return by_last_move;
  const z3::expr elsewhere = counters.moves({0, far}, {span.first, far}, &Edge::halt) +
                             counters.waiting({span.first + kept, far}) + counters.passing();
  return z3::max(by_last_move, counters.entering(span) - elsewhere);
}

/// How many of those whom a crash hides in a span are heard in it all the same, because they resend, at least.
z3::expr resent_despite_crash(const CounterSystem& counters, Span span) {
  if (counters.setup.resend == 0 || none(counters.setup.crashes)) return counters.number(0);
  return counters.over_edges([&](const Edge& e) {
    return e.from < span.first && span.has(e.to) ? std::optional(z3::max(e.last_crashed - e.halt, counters.number(0)))
                                                 : std::nullopt;
  });
}

/// The view of one member of a group.
class Member {
 public:
  /// Without a number, it is the member that stands for the group.
  Member(CounterSystem& counters, const Group& group, const std::optional<z3::expr>& self)
      : counters_(counters),
        setup_(counters.setup),
        group_(group),
        self_(self ? *self : fresh_integer(setup_.sizes.session, "self")),
        undroppable_(self ? counters.number(1) : group.size),
        laws_(counters.laws.ctx()),
        own_(fresh_boolean(setup_.sizes.session, "own")),
        checked_(std::min(far, group.position + setup_.buffer)),
        lost_(counters.number(0)),
        mates_(counters.amount(
            "mates",
            counters.number(!self && none(setup_.losses) && none(setup_.crashes) && group.drops.first == 0 ? 1 : 0))) {}

  /// Returns how many messages it loses.
  z3::expr constrain() {
    const int position = group_.position;
    const auto senders = [&](Span span) {
      span = {std::max(span.first, 1), std::min(span.last, checked_)};
      if (span.last != far) span.last = std::min(span.last, counters_.frame.rounds);
      return span.first > std::min(span.last, counters_.frame.rounds) ? counters_.number(0) : held(span);
    };
    const auto own = [&](Span span) { return position > 0 && span.has(position) ? own_ : laws_.ctx().bool_val(false); };
    laws_.push_back(setup_.guards.block(counters_.place(position), {false, senders, own}, counters_.window));
    if (position > 0 && !group_.restarted) laws_.push_back(arrival());
    if (position > 0) held({position, position});
    bound_views();
    laws_.push_back(self_ >= 1 && self_ <= setup_.sizes.n());
    counters_.laws.push_back(z3::implies(group_.size > 0, z3::mk_and(laws_)));
    return lost_;
  }

 private:
  /// The span lies in the window, or has no end.
  z3::expr held(Span span) {
    if (const auto found = views_.find(span); found != views_.end()) return found->second;
    for (int i = span.first; span.first != span.last && i <= std::min(span.last, counters_.frame.rounds); ++i)
      held({i, i});
    return views_.emplace(span, counters_.amount("held", counters_.number(1))).first->second;
  }

  z3::expr arrival() {
    const int rounds = counters_.frame.rounds;
    const auto senders = [&](Span span) {
      if (span.first < group_.position || span.first > rounds) return counters_.audible(span, counters_.entering(span));
      const z3::expr in_the_end = held({span.first, span.last > rounds ? far : span.last});
      return span.first == group_.position ? in_the_end - mates_ : in_the_end;
    };
    z3::expr_vector ways(laws_.ctx());
    for (const Edge& edge : counters_.edges) {
      const Arrival kind = edge.from + 1 == edge.to ? Arrival::FromLastRound : Arrival::FromFurtherBack;
      if (edge.to == group_.position && (group_.arrival == Arrival::Any || group_.arrival == kind))
        ways.push_back(edge.wait > 0 && counters_.allows(edge, senders));
    }
    return z3::mk_or(ways);
  }

  /// How many promised messages of a round it goes without, crashes aside.
  z3::expr missing(int position) {
    const bool current = position == group_.position;
    const z3::expr lost = counters_.amount("lost", setup_.losses);
    const z3::expr spared = counters_.amount("spared", counters_.number(setup_.product ? 1 : 0));
    const z3::expr dropped = counters_.amount("dropped", counters_.number(group_.drops.has(position) ? 1 : 0));
    const z3::expr own_spared = current ? fresh_boolean(setup_.sizes.session, "own") : laws_.ctx().bool_val(false);
    laws_.push_back(setup_.spares(counters_.window.base + position, self_, spared, !own_spared));
    if (!none(dropped))
      laws_.push_back(dropped <=
                      promised(counters_, {position, position}) - (current ? undroppable_ : counters_.number(0)));
    if (current && setup_.resend > 0) laws_.push_back(own_);
    if (current && !group_.muted) laws_.push_back(own_ || own_spared || lost >= 1);
    if (current && !none(mates_)) laws_.push_back(mates_ >= (setup_.resend > 0 ? group_.size : group_.size - spared));
    lost_ = lost_ + lost;
    return lost + spared + dropped;
  }

  void bound_views() {
    std::map<int, z3::expr> gaps;
    for (const auto& [span, view] : views_) {
      if (span.first == span.last && span.first <= checked_) gaps.emplace(span.first, missing(span.first));
    }
    for (const auto& [span, view] : views_) {
      laws_.push_back(view <= counters_.audible(span, counters_.entering(span)));
      for (const auto& [other, less] : views_) {
        if (other != span && span.has(other.first) && span.has(other.last)) laws_.push_back(less <= view);
      }
      const Span sure{span.first, std::min({span.last, checked_, counters_.frame.rounds})};
      if (sure.first > sure.last) continue;
      if (sure.has(group_.position)) laws_.push_back(z3::implies(own_, view >= 1));
      if (setup_.resend > 0) laws_.push_back(view >= resent(counters_, sure));
      if (group_.restarted) continue;
      z3::expr least = promised(counters_, sure) - silenced(counters_, sure) + resent_despite_crash(counters_, sure);
      for (int i = sure.first; i <= sure.last; ++i) least = least - gaps.at(i);
      laws_.push_back(view >= least);
    }
  }

  CounterSystem& counters_;
  const Setup& setup_;
  const Group& group_;
  z3::expr self_;
  /// How many messages of its own round it cannot have dropped.
  z3::expr undroppable_;
  z3::expr_vector laws_;
  z3::expr own_;
  /// The last position that its buffer admits, at least. Below the window that is unknown, unless there is no limit.
  int checked_;
  z3::expr lost_;
  /// How many messages of its round it holds from members that arrived no earlier, at least.
  z3::expr mates_;
  std::map<Span, z3::expr> views_;
};

// c members who lose d messages each lose c * d. Since (c - t)(d - t) >= 0, that is at least t(c + d - t), with
// equality if t is the smaller one; and the smaller one is at most the root of the budget.
//
// Of those who drop messages of their own round, the i-th to enter it can drop those of only i - 1 members. Count these
// as lost instead, and let d be the least that a member then loses: the i-th loses at least d - (i - 1).
void charge(CounterSystem& counters, const Group& group, const z3::expr& each) {
  constexpr int most_tangents = 64;
  std::int64_t budget = 0;
  const int tangents = counters.setup.losses.is_numeral_i64(budget)
                           ? static_cast<int>(std::min<double>(most_tangents, std::sqrt(2.0 * double(budget)) + 1))
                           : 3;
  for (int t = 1; t <= tangents; ++t) {
    const z3::expr least = group.position > 0 && group.drops.first == group.position ? t * each - t * (t - 1) / 2
                                                                                     : t * (group.size + each - t);
    counters.laws.push_back(z3::implies(group.size >= t && each >= t, group.losses >= least));
  }
}

// Where the product tells receivers apart, the members with the least and the greatest number must wait too, and the
// numbers from 1 to n must have room for each group.
void seat(CounterSystem& counters, const Group& group) {
  for (const z3::expr& self : {group.lowest, group.highest})
    counters.laws.push_back(
        z3::implies(group.size > 0, Member(counters, group, self).constrain() <= counters.setup.losses));
  z3::expr below = counters.number(0);
  z3::expr above = below;
  for (const Group& other : counters.groups) {
    below = below + z3::ite(other.highest <= group.highest, other.size, counters.number(0));
    above = above + z3::ite(other.lowest >= group.lowest, other.size, counters.number(0));
  }
  counters.laws.push_back(z3::implies(group.size > 0, below <= group.highest &&
                                                          group.lowest + above <= counters.setup.sizes.n() + 1 &&
                                                          group.lowest + group.size <= group.highest + 1));
}

void add_kinds(CounterSystem& counters, int position) {
  const Setup& setup = counters.setup;
  const auto add = [&](Arrival arrival, bool restarted, Span drops) {
    for (const bool muted : {false, true}) {
      if (muted && (position == 0 || none(setup.crashes))) continue;
      counters.groups.push_back(
          {position, arrival, restarted, drops, muted, counters.amount("group", counters.number(1)),
           fresh_integer(setup.sizes.session, "lowest"), fresh_integer(setup.sizes.session, "highest"),
           counters.amount("losses", setup.losses)});
    }
  };
  if (position > 1 && setup.guards.jumps()) {
    add(Arrival::FromLastRound, false, {});
    add(Arrival::FromFurtherBack, false, {});
  } else {
    add(Arrival::Any, false, {});
  }
  if (!none(setup.restarts)) add(Arrival::Any, true, {});
  if (position == 0 || setup.buffer == far) return;
  const int last = std::min(counters.frame.rounds, position + (setup.guards.reads_ahead() ? setup.buffer : 0));
  for (int first = position; first <= last; ++first) {
    if (!counters.frame.floating && first - setup.buffer <= 1) continue;
    if (setup.buffer > 2) add(Arrival::Any, false, {first, far});
    for (int end = first; setup.buffer <= 2 && end <= last; ++end) add(Arrival::Any, false, {first, end});
  }
}

}  // namespace

void add_groups(CounterSystem& counters) {
  const Setup& setup = counters.setup;
  const auto sum = [&](const auto& test, z3::expr Group::*field = &Group::size) {
    z3::expr total = counters.number(0);
    for (const Group& group : counters.groups) {
      if (test(group)) total = total + group.*field;
    }
    return total;
  };
  // One who waits somewhere below the window may be too far behind to admit anything of it.
  for (int i = counters.frame.floating && setup.buffer == far ? 0 : 1; i <= counters.frame.rounds; ++i) {
    add_kinds(counters, i);
    const auto arrived = [&](Arrival how) {
      return sum([&](const Group& g) { return g.position == i && g.arrival == how; });
    };
    counters.laws.push_back(sum([&](const Group& g) { return g.position == i; }) == counters.waiting({i, i}));
    counters.laws.push_back(arrived(Arrival::FromLastRound) <= counters.moves({i - 1, i - 1}, {i, i}, &Edge::wait));
    counters.laws.push_back(arrived(Arrival::FromFurtherBack) <= counters.moves({0, i - 2}, {i, i}, &Edge::wait));
    counters.laws.push_back(sum([&](const Group& g) { return g.position == i && g.muted; }) <=
                            counters.moves({0, far}, {i, i}, &Edge::last_crashed));
  }
  for (const Group& group : counters.groups) {
    const z3::expr each = Member(counters, group, std::nullopt).constrain();
    if (setup.product && setup.product->reads.self) seat(counters, group);
    if (!none(setup.losses)) charge(counters, group, each);
  }
  const z3::expr restarts = sum([](const Group& g) { return g.restarted; });
  const z3::expr losses = sum([](const Group&) { return true; }, &Group::losses);
  counters.laws.push_back(restarts <= setup.restarts && losses <= setup.losses);
  counters.faults = counters.faults + restarts + losses;
}

}  // namespace heardof::flows
