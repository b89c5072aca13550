// Why the processes that wait for ever cannot move.
//
// Receivers differ, so each group is judged by one member: the one that loses the fewest messages. It holds at least
// what is promised to it and is not lost, dropped or forgotten, and what is resent to it; the rule refuses that view.
// Unless it has restarted, it also still holds whatever allowed its last move. Each other member loses as many. Where
// nothing is lost, any member will do, and the first to arrive is taken: it had no help from the others.
#include <cmath>
#include <map>

#include "encodings/counting/flows/census.hpp"

namespace heardof::flows {
namespace {

/// How many senders have a message in a span that they did not send as they halted.
z3::expr promised(const Census& census, Span span) {
  return census.entering(span) - census.moves({0, span.first - 1}, span, &Edge::halt);
}

/// How many senders a crash can hide: it comes no later than their first message in the span.
z3::expr silenced(const Census& census, Span span) {
  const Span before{0, span.first - 1};
  return census.moves(before, span, &Edge::silent) + census.moves(before, span, &Edge::crash);
}

/// How many correct processes keep resending a message of a span, at least.
z3::expr resent(const Census& census, Span span) {
  const int kept = census.setup.resend;
  if (!census.setup.guards.jumps()) return census.waiting({span.first, span.last + kept - 1});
  z3::expr by_last_move = census.over_edges([&](const Edge& e) {
    return span.has(e.to) || (span.has(e.from) && e.to - e.from < kept) ? std::optional(e.wait) : std::nullopt;
  });
  if (kept <= 2 || span.first != span.last) return by_last_move;
  const z3::expr elsewhere = census.moves({0, far}, {span.first, far}, &Edge::halt) +
                             census.waiting({span.first + kept, far}) + census.passing();
  return z3::max(by_last_move, census.entering(span) - elsewhere);
}

/// How many of those whom a crash hides in a span are heard in it all the same, because they resend, at least.
z3::expr resent_despite_crash(const Census& census, Span span) {
  if (census.setup.resend == 0 || none(census.setup.crashes)) return census.number(0);
  return census.over_edges([&](const Edge& e) {
    return e.from < span.first && span.has(e.to) ? std::optional(z3::max(e.last_crashed - e.halt, census.number(0)))
                                                 : std::nullopt;
  });
}

/// The view of one member of a group.
class Member {
 public:
  /// Without a number, it is the member that stands for the group.
  Member(Census& census, const Group& group, const std::optional<z3::expr>& self)
      : census_(census),
        setup_(census.setup),
        group_(group),
        self_(self ? *self : fresh_integer(setup_.sizes.session, "self")),
        undroppable_(self ? census.number(1) : group.size),
        laws_(census.laws.ctx()),
        own_(fresh_boolean(setup_.sizes.session, "own")),
        admitted_(std::min(far, group.position + setup_.buffer)),
        lost_(census.number(0)),
        mates_(census.amount(
            "mates",
            census.number(!self && none(setup_.losses) && none(setup_.crashes) && group.drops.first == 0 ? 1 : 0))) {}

  /// Returns how many messages it loses.
  z3::expr constrain() {
    const int position = group_.position;
    const auto senders = [&](Span span) {
      span = {std::max(span.first, 1), std::min(span.last, admitted_)};
      if (span.last != far) span.last = std::min(span.last, census_.frame.rounds);
      return span.first > std::min(span.last, census_.frame.rounds) ? census_.number(0) : held(span);
    };
    const auto own = [&](Span span) { return position > 0 && span.has(position) ? own_ : laws_.ctx().bool_val(false); };
    laws_.push_back(setup_.guards.block(census_.place(position), {false, senders, own}, census_.window));
    if (position > 0 && !group_.restarted) laws_.push_back(arrival());
    if (position > 0) held({position, position});
    bound_views();
    laws_.push_back(self_ >= 1 && self_ <= setup_.sizes.n());
    census_.laws.push_back(z3::implies(group_.size > 0, z3::mk_and(laws_)));
    return lost_;
  }

 private:
  /// The span lies in the window, or has no end.
  z3::expr held(Span span) {
    if (const auto found = views_.find(span); found != views_.end()) return found->second;
    for (int i = span.first; span.first != span.last && i <= std::min(span.last, census_.frame.rounds); ++i)
      held({i, i});
    return views_.emplace(span, census_.amount("held", census_.number(1))).first->second;
  }

  z3::expr arrival() {
    const int rounds = census_.frame.rounds;
    const auto senders = [&](Span span) {
      if (span.first < group_.position || span.first > rounds) return census_.audible(span, census_.entering(span));
      const z3::expr in_the_end = held({span.first, span.last > rounds ? far : span.last});
      return span.first == group_.position ? in_the_end - mates_ : in_the_end;
    };
    z3::expr_vector ways(laws_.ctx());
    for (const Edge& edge : census_.edges) {
      const Arrival kind = edge.from + 1 == edge.to ? Arrival::FromLastRound : Arrival::FromFurtherBack;
      if (edge.to == group_.position && (group_.arrival == Arrival::Any || group_.arrival == kind))
        ways.push_back(edge.wait > 0 && census_.allows(edge, senders));
    }
    return z3::mk_or(ways);
  }

  /// How many promised messages of a round it goes without, crashes aside.
  z3::expr missing(int position) {
    const bool current = position == group_.position;
    const z3::expr lost = census_.amount("lost", setup_.losses);
    const z3::expr spared = census_.amount("spared", census_.number(setup_.product ? 1 : 0));
    const z3::expr dropped = census_.amount("dropped", census_.number(group_.drops.has(position) ? 1 : 0));
    const z3::expr own_spared = current ? fresh_boolean(setup_.sizes.session, "own") : laws_.ctx().bool_val(false);
    laws_.push_back(setup_.spares(census_.window.base + position, self_, spared, !own_spared));
    if (!none(dropped))
      laws_.push_back(dropped <=
                      promised(census_, {position, position}) - (current ? undroppable_ : census_.number(0)));
    if (current && setup_.resend > 0) laws_.push_back(own_);
    if (current && !group_.muted) laws_.push_back(own_ || own_spared || lost >= 1);
    if (current && !none(mates_)) laws_.push_back(mates_ >= (setup_.resend > 0 ? group_.size : group_.size - spared));
    lost_ = lost_ + lost;
    return lost + spared + dropped;
  }

  void bound_views() {
    std::map<int, z3::expr> gaps;
    for (const auto& [span, view] : views_) {
      if (span.first == span.last && span.first <= admitted_) gaps.emplace(span.first, missing(span.first));
    }
    for (const auto& [span, view] : views_) {
      laws_.push_back(view <= census_.audible(span, census_.entering(span)));
      for (const auto& [other, less] : views_) {
        if (other != span && span.has(other.first) && span.has(other.last)) laws_.push_back(less <= view);
      }
      const Span sure{span.first, std::min({span.last, admitted_, census_.frame.rounds})};
      if (sure.first > sure.last) continue;
      if (sure.has(group_.position)) laws_.push_back(z3::implies(own_, view >= 1));
      if (setup_.resend > 0) laws_.push_back(view >= resent(census_, sure));
      if (group_.restarted) continue;
      z3::expr least = promised(census_, sure) - silenced(census_, sure) + resent_despite_crash(census_, sure);
      for (int i = sure.first; i <= sure.last; ++i) least = least - gaps.at(i);
      laws_.push_back(view >= least);
    }
  }

  Census& census_;
  const Setup& setup_;
  const Group& group_;
  z3::expr self_;
  /// How many messages of its own round it cannot have dropped.
  z3::expr undroppable_;
  z3::expr_vector laws_;
  z3::expr own_;
  /// The last position that its buffer admits, at least. Below the window that is unknown, unless there is no limit.
  int admitted_;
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
void charge(Census& census, const Group& group, const z3::expr& each) {
  constexpr int most_tangents = 64;
  std::int64_t budget = 0;
  const int tangents = census.setup.losses.is_numeral_i64(budget)
                           ? static_cast<int>(std::min<double>(most_tangents, std::sqrt(2.0 * double(budget)) + 1))
                           : 3;
  for (int t = 1; t <= tangents; ++t) {
    const z3::expr least = group.position > 0 && group.drops.first == group.position ? t * each - t * (t - 1) / 2
                                                                                     : t * (group.size + each - t);
    census.laws.push_back(z3::implies(group.size >= t && each >= t, group.losses >= least));
  }
}

// Where the product tells receivers apart, the members with the least and the greatest number must wait too, and the
// numbers from 1 to n must have room for each group.
void seat(Census& census, const Group& group) {
  for (const z3::expr& self : {group.lowest, group.highest})
    census.laws.push_back(z3::implies(group.size > 0, Member(census, group, self).constrain() <= census.setup.losses));
  z3::expr below = census.number(0);
  z3::expr above = below;
  for (const Group& other : census.groups) {
    below = below + z3::ite(other.highest <= group.highest, other.size, census.number(0));
    above = above + z3::ite(other.lowest >= group.lowest, other.size, census.number(0));
  }
  census.laws.push_back(z3::implies(group.size > 0, below <= group.highest &&
                                                        group.lowest + above <= census.setup.sizes.n() + 1 &&
                                                        group.lowest + group.size <= group.highest + 1));
}

void add_kinds(Census& census, int position) {
  const Setup& setup = census.setup;
  const auto add = [&](Arrival arrival, bool restarted, Span drops) {
    for (const bool muted : {false, true}) {
      if (muted && (position == 0 || none(setup.crashes))) continue;
      census.groups.push_back({position, arrival, restarted, drops, muted, census.amount("group", census.number(1)),
                               fresh_integer(setup.sizes.session, "lowest"),
                               fresh_integer(setup.sizes.session, "highest"), census.amount("losses", setup.losses)});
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
  const int last = std::min(census.frame.rounds, position + (setup.guards.reads_ahead() ? setup.buffer : 0));
  for (int first = position; first <= last; ++first) {
    if (!census.frame.floating && first - setup.buffer <= 1) continue;
    if (setup.buffer > 2) add(Arrival::Any, false, {first, far});
    for (int end = first; setup.buffer <= 2 && end <= last; ++end) add(Arrival::Any, false, {first, end});
  }
}

}  // namespace

void add_groups(Census& census) {
  const Setup& setup = census.setup;
  const auto sum = [&](const auto& test, z3::expr Group::*field = &Group::size) {
    z3::expr total = census.number(0);
    for (const Group& group : census.groups) {
      if (test(group)) total = total + group.*field;
    }
    return total;
  };
  // One who waits somewhere below the window may be too far behind to admit anything of it.
  for (int i = census.frame.floating && setup.buffer == far ? 0 : 1; i <= census.frame.rounds; ++i) {
    add_kinds(census, i);
    const auto arrived = [&](Arrival how) {
      return sum([&](const Group& g) { return g.position == i && g.arrival == how; });
    };
    census.laws.push_back(sum([&](const Group& g) { return g.position == i; }) == census.waiting({i, i}));
    census.laws.push_back(arrived(Arrival::FromLastRound) <= census.moves({i - 1, i - 1}, {i, i}, &Edge::wait));
    census.laws.push_back(arrived(Arrival::FromFurtherBack) <= census.moves({0, i - 2}, {i, i}, &Edge::wait));
    census.laws.push_back(sum([&](const Group& g) { return g.position == i && g.muted; }) <=
                          census.moves({0, far}, {i, i}, &Edge::last_crashed));
  }
  for (const Group& group : census.groups) {
    const z3::expr each = Member(census, group, std::nullopt).constrain();
    if (setup.product && setup.product->reads.self) seat(census, group);
    if (!none(setup.losses)) charge(census, group, each);
  }
  const z3::expr restarts = sum([](const Group& g) { return g.restarted; });
  const z3::expr losses = sum([](const Group&) { return true; }, &Group::losses);
  census.laws.push_back(restarts <= setup.restarts && losses <= setup.losses);
  census.faults = census.faults + restarts + losses;
}

}  // namespace heardof::flows
