#include "encodings/counting/flows/counter_system.hpp"

namespace heardof::flows {

CounterSystem::CounterSystem(const Setup& claim, const Frame& shape)
    : setup(claim),
      frame(shape),
      window{frame.rounds, frame.floating ? fresh_integer(setup.sizes.session, "base") : number(0)},
      laws(setup.sizes.session.z3()),
      byzantine(amount("byzantine", setup.byzantine)),
      wait_below(amount("wait", number(frame.floating ? 1 : 0))),
      halt_below(amount("halt", frame.floating ? setup.halts : number(0))),
      faults(number(0)) {
  laws.push_back(window.base >= 0 && byzantine <= setup.byzantine);
  for (int to = 1; to <= (frame.open ? top() : frame.rounds); ++to) {
    for (int from = setup.guards.jumps() ? 0 : to - 1; from < to; ++from) {
      if (from == 0 && to > 1 && !frame.floating) continue;
      edges.push_back({from, to, amount("taken", number(1)), amount("wait", number(to == top() ? 0 : 1)),
                       amount("halt", setup.halts),
                       amount("silent", from > 0 || frame.floating ? setup.crashes : number(0)),
                       amount("crash", setup.crashes), amount("last", setup.crashes)});
    }
  }
  conserve();
  if (!none(setup.crashes)) follow_crashes();
  add_groups(*this);
  for (int cut = 2; cut <= (frame.open ? top() : frame.rounds); ++cut) {
    order_crossings(cut);
    if (setup.buffer > 0) leave_time_to_drop(cut);
  }
}

z3::expr CounterSystem::amount(const std::string& name, const z3::expr& budget) {
  if (none(budget)) return budget;
  const z3::expr unknown = fresh_integer(setup.sizes.session, name);
  laws.push_back(unknown >= 0);
  return unknown;
}

SymbolicRound CounterSystem::place(int position) {
  if (position > 0 && position < top()) return window.at(position);
  const z3::expr distance = amount("distance", number(1));
  if (position == 0) return {{-far, 0}, window.base - distance};
  return {{top(), far}, window.base + top() + distance};
}

z3::expr CounterSystem::moves(Span from, Span to, z3::expr Edge::*field) const {
  return over_edges(
      [&](const Edge& e) { return from.has(e.from) && to.has(e.to) ? std::optional(e.*field) : std::nullopt; });
}

z3::expr CounterSystem::entering(Span span) const {
  if (span.first > span.last) return number(0);
  if (span.first <= 0) return setup.sizes.n() - byzantine;
  const int first = std::min(span.first, top());
  return moves({0, first - 1}, {first, span.last});
}

z3::expr CounterSystem::waiting(Span span) const {
  return moves({0, far}, span, &Edge::wait) + (span.has(0) ? wait_below : number(0));
}

z3::expr CounterSystem::passing() const { return entering({top(), far}) - moves({0, far}, {top(), far}, &Edge::halt); }

z3::expr CounterSystem::audible(Span span, const z3::expr& honest) const {
  if (span.first > span.last) return number(0);
  // A resent copy is outside the predicate, so it gets through a crash.
  if (none(setup.crashes) || setup.resend > 0 || span.first <= 0) return honest + byzantine;
  const int first = std::min(span.first, top());
  return z3::min(honest, entering(span) - moves({0, first - 1}, {first, span.last}, &Edge::silent)) + byzantine;
}

z3::expr CounterSystem::allows(const Edge& edge, const std::function<z3::expr(Span)>& senders) {
  z3::context& z3 = setup.sizes.session.z3();
  // The first round of the window may be round 1, which takes no move.
  if (edge.from == 0 && edge.to == 1) return z3.bool_val(true);
  const auto admitted = [&](Span span) {
    span.last = std::min(span.last, edge.from + setup.buffer);
    return span.first > span.last ? number(0) : senders(span);
  };
  const auto own = [&](Span span) { return z3.bool_val(span.first <= edge.from); };
  const SymbolicRound from = place(edge.from);
  return setup.guards.allow(from, place(edge.to), edge.to == edge.from + 1, {true, admitted, own}, window);
}

void CounterSystem::conserve() {
  const Span anywhere{0, far};
  laws.push_back(setup.sizes.n() == byzantine + wait_below + halt_below + moves({0, 0}, anywhere));
  for (int i = 1; i <= frame.rounds; ++i) {
    laws.push_back(entering({i, i}) ==
                   waiting({i, i}) + moves(anywhere, {i, i}, &Edge::halt) + moves({i, i}, anywhere));
  }
  for (const Edge& edge : edges) {
    laws.push_back(edge.wait + edge.halt <= edge.taken);
    laws.push_back(edge.taken == 0 || allows(edge, [&](Span span) { return audible(span, entering(span)); }));
  }
  const z3::expr halted = halt_below + moves(anywhere, anywhere, &Edge::halt);
  laws.push_back(halted <= setup.halts && waiting(anywhere) >= 1);
  faults = byzantine + halted;
}

void CounterSystem::follow_crashes() {
  const Span anywhere{0, far};
  for (const Edge& edge : edges) {
    const z3::expr crashed = edge.silent + edge.crash;
    const z3::expr ending = edge.wait + edge.halt;
    laws.push_back(edge.last_crashed <= crashed && edge.last_crashed <= ending &&
                   ending - edge.last_crashed <= edge.taken - crashed);
  }
  for (int i = 1; i <= frame.rounds; ++i) {
    const auto into = [&](z3::expr Edge::*field) { return moves(anywhere, {i, i}, field); };
    laws.push_back(into(&Edge::silent) + into(&Edge::crash) ==
                   into(&Edge::last_crashed) + moves({i, i}, anywhere, &Edge::silent));
  }
  const z3::expr crashes = moves({0, 0}, anywhere, &Edge::silent) + moves(anywhere, anywhere, &Edge::crash);
  laws.push_back(crashes <= setup.crashes);
  faults = faults + crashes;
}

// Moves cannot justify each other in a circle. Call a move from below `cut` to `cut` or beyond a pioneer if it is
// allowed while nobody has crossed. The first crossing that is no pioneer has only pioneers before it.
void CounterSystem::order_crossings(int cut) {
  const auto while_across = [&](const z3::expr& across) {
    return [this, cut, across](Span span) {
      if (span.last < cut) return audible(span, entering(span));
      const z3::expr below = entering({span.first, cut - 1});
      return audible(span, none(across) ? below : z3::min(entering(span), below + across));
    };
  };
  std::vector<std::pair<const Edge*, z3::expr>> crossings;
  z3::expr pioneers = number(0);
  for (const Edge& edge : edges) {
    if (edge.from >= cut || edge.to < cut) continue;
    crossings.emplace_back(&edge, allows(edge, while_across(number(0))));
    const z3::expr heard = setup.resend > 0 ? edge.taken : edge.taken - edge.silent;
    pioneers = pioneers + z3::ite(crossings.back().second, heard, number(0));
  }
  z3::expr_vector pioneer(laws.ctx());
  z3::expr_vector other(laws.ctx());
  z3::expr_vector second(laws.ctx());
  for (const auto& [edge, alone] : crossings) {
    pioneer.push_back(edge->taken > 0 && alone);
    other.push_back(edge->taken > 0 && !alone);
    second.push_back(other.back() && allows(*edge, while_across(pioneers)));
  }
  laws.push_back(z3::implies(z3::mk_or(other), z3::mk_or(pioneer) && z3::mk_or(second)));
}

// A process whose buffer drops a message of round j is still below j - buffer when it is sent, and so when the first
// process gets to `cut`, for each cut up to j. That first process has to do without the lagging one's messages of the
// rounds from j - buffer on.
void CounterSystem::leave_time_to_drop(int cut) {
  const auto late_for = [&](int position) {
    z3::expr late = number(0);
    for (const Group& g : groups) {
      const auto lags_for = [&](int j) { return cut <= j && j != far && j - setup.buffer <= position; };
      if (position <= g.position && (lags_for(g.drops.first) || lags_for(g.drops.last))) late = late + g.size;
    }
    return late;
  };
  const auto senders = [&](Span span) {
    const z3::expr below = entering({span.first, std::min(span.last, cut - 1)});
    if (span.first <= 0 || span.first >= cut) return audible(span, below);
    return audible(span, z3::min(below, entering({span.first, far}) - late_for(span.first)));
  };
  z3::expr_vector drop(laws.ctx());
  for (const Group& group : groups) {
    if ((group.drops.last == far ? group.drops.first : group.drops.last) >= cut) drop.push_back(group.size > 0);
  }
  if (drop.empty()) return;
  z3::expr_vector first(laws.ctx());
  for (const Edge& edge : edges) {
    if (edge.from < cut && edge.to >= cut) first.push_back(edge.taken > 0 && allows(edge, senders));
  }
  laws.push_back(z3::implies(z3::mk_or(drop), z3::mk_or(first)));
}

}  // namespace heardof::flows
