// What each process holds, encoded exactly for any rule by a normal form of executions. The rule reads a process's
// messages only when it moves and when it stays blocked for ever. Nothing observes them between two such moments, so
// all its deliveries and restarts can be postponed until just before the second, and put in three steps: copies arrive
// that are dropped or about to be forgotten; it restarts, once at most; copies arrive that it keeps. That is a turn.
//
// Size, for H rounds: one variable for each message and turn, and a second with a buffer or restarts: n^2 H^2 in all.
#include "encodings/boolean/deployed/exact_holdings.hpp"

namespace heardof::unrolling {

ExactHoldings::ExactHoldings(Skeleton& skeleton)
    : s_(skeleton), c_(skeleton.problem().circuit), turns_(skeleton.n()), restarts_(skeleton.n(), Lits{no}) {
  const QueryBounds& bounds = s_.bounds();
  const Lits none(s_.n(), no);
  for (const Process p : processes(s_.n())) {
    turns_[p.index()].assign(bounds.rows(), {none, none, none, none});
    for (Round turn = 1; turn <= bounds.height; ++turn) {
      const Lit active = c_.either(s_.enters(p, turn + 1), c_.both(s_.blocked(p), s_.ends_in(p, turn)));
      const bool may_restart = s_.allowance().restarts > 0 && (bounds.shift == 0 || turn < bounds.anchor());
      restarts_[p.index()].push_back(
          may_restart ? c_.all({active, s_.correct(p), c_.variable({"restarts", {p.number(), turn}})}) : no);
      for (Round r = 1; r <= bounds.rows(); ++r) {
        const bool before_loop = bounds.shift > 0 && turn >= bounds.anchor() && r < bounds.floor();
        turns_[p.index()].push_back(next_turn(p, turn, r, before_loop || r < s_.matters_from(turn) ? no : active));
      }
      require_fairness(p, turn);
    }
    if (bounds.shift > 0) require_repeating(p);
  }
}

ExactHoldings::Turn ExactHoldings::next_turn(Process p, Round turn, Round r, Lit active) {
  const Turn& before = row(p, turn - 1, r);
  const Lit restart = restarts_[p.index()][turn];
  Lits room{Lit::constant(s_.allowance().admits(1, r))};
  for (Round own = turn; room.front() == no && s_.allowance().admits(own, r); --own) room.push_back(s_.enters(p, own));
  const Lit admitted = c_.any(std::move(room));
  // What the rule cannot read yet may as well arrive later.
  const bool useful = r <= s_.reads_up_to(turn) || s_.bounds().count == QueryBounds::Count::Events;
  Turn now;
  for (const Process k : processes(s_.n())) {
    const int i = k.index();
    const Lit forgets = k == p ? no : restart;
    const auto happens = [&](const char* role, Lits conditions) {
      conditions.insert(conditions.end(), {active, s_.exists(r, k, p)});
      const Lit possible = c_.all(std::move(conditions));
      if (possible == no) return no;
      const Lit leaves = s_.reaches(p, turn + 1);
      const Lit in_time = leaves == no ? yes : c_.implies(leaves, s_.in_time(r, k, p, turn + 1));
      const Lit chosen = c_.variable({role, {r, k.number(), p.number(), turn}});
      s_.problem().query.require(c_.implies(chosen, c_.both(possible, in_time)));
      return chosen;
    };
    const Lit wasted = happens("wasted", {s_.promised(r, k, p), !before.arrived[i], c_.either(!admitted, forgets)});
    const Lit used_up = c_.either(before.arrived[i], wasted);
    const Lit still_held = c_.both(before.held[i], !forgets);
    const Lit gained = useful ? happens("gained", {admitted, !still_held, c_.either(s_.repeats(r, k), !used_up)}) : no;
    now.wasted.push_back(wasted);
    now.gained.push_back(gained);
    now.held.push_back(c_.either(still_held, gained));
    now.arrived.push_back(c_.either(used_up, c_.both(gained, !s_.byzantine(k))));
  }
  return now;
}

void ExactHoldings::require_fairness(Process p, Round stays) {
  const QueryBounds& bounds = s_.bounds();
  const bool all =
      bounds.shift > 0 || (bounds.ending == Ending::Deadlock && bounds.count == QueryBounds::Count::Events);
  Lits paid;
  for (Round r = s_.matters_from(stays); r <= (all ? bounds.rows() : s_.reads_up_to(stays)); ++r) {
    const Turn& last = row(p, stays, r);
    const Lit admitted = Lit::constant(s_.allowance().admits(stays, r));
    for (const Process k : processes(s_.n())) {
      const Lit promised = s_.promised(r, k, p);
      paid.push_back(c_.implies(promised, last.arrived[k.index()]));
      paid.push_back(c_.implies(c_.both(admitted, s_.resent(r, k)), last.held[k.index()]));
      // From the floor up, a process that a loop leaves behind gets just what is promised, and after the loop's start
      // it forgets nothing.
      if (bounds.shift > 0 && r >= bounds.floor()) paid.push_back(c_.implies(last.arrived[k.index()], promised));
      if (bounds.shift > 0 && r > bounds.anchor())
        paid.push_back(c_.implies(c_.both(admitted, promised), last.held[k.index()]));
    }
  }
  s_.problem().query.require(c_.implies(c_.both(s_.blocked(p), s_.ends_in(p, stays)), c_.all(std::move(paid))));
}

void ExactHoldings::require_repeating(Process p) {
  const QueryBounds& bounds = s_.bounds();
  Lits alike;
  for (Round r = bounds.floor(); r <= bounds.rows(); ++r) {
    const Turn& start = row(p, bounds.anchor() - 1, r);
    const Turn& end = r + bounds.shift <= bounds.rows() ? row(p, bounds.height - 1, r + bounds.shift) : row(p, 0, r);
    for (int k = 0; k < s_.n(); ++k) {
      alike.push_back(c_.equal(start.held[k], end.held[k]));
      alike.push_back(c_.equal(start.arrived[k], end.arrived[k]));
    }
  }
  s_.problem().query.require(c_.implies(s_.reaches(p, bounds.height), c_.all(std::move(alike))));
}

Lits ExactHoldings::restarts() const {
  Lits all;
  for (const Lits& own : restarts_) all.insert(all.end(), own.begin(), own.end());
  return all;
}

// A message counts once if any copy arrives, and once more for each further copy: far fewer literals than turns.
Lits ExactHoldings::deliveries() const {
  Lits all;
  const Allowance& allowance = s_.allowance();
  const bool again = (allowance.resend > 0 || allowance.byzantine > 0) && (allowance.restarts > 0 || allowance.buffer);
  for (const Process p : processes(s_.n())) {
    for (Round r = 1; r <= s_.bounds().rows(); ++r) {
      for (int k = 0; k < s_.n(); ++k) {
        Lit any = no;
        for (Round turn = 1; turn <= s_.bounds().height; ++turn) {
          const Turn& now = row(p, turn, r);
          any = c_.either(any, now.wasted[k]);
          if (again) all.push_back(c_.both(any, now.gained[k]));
          any = c_.either(any, now.gained[k]);
        }
        all.push_back(any);
      }
    }
  }
  return all;
}

void ExactHoldings::read_turn(const Model& model, Process p, Round turn, Transcript& transcript) const {
  const auto deliver = [&](Lits Turn::*copies) {
    for (Round r = 1; r <= s_.bounds().rows(); ++r) {
      for (const Process k : set_in(model, row(p, turn, r).*copies).members()) {
        // What a loop brings to a blocked process is delivered at the loop's end.
        if (transcript.system.byzantine().contains(k) || transcript.system.senders(r).contains(k))
          transcript.deliver(r, k, p);
      }
    }
  };
  deliver(&Turn::wasted);
  if (model(restarts_[p.index()][turn])) transcript.add(Restart{p});
  deliver(&Turn::gained);
}

void ExactHoldings::read_move(const Model& model, const Entry& move, Transcript& transcript) {
  read_turn(model, move.process, move.to - 1, transcript);
}

void ExactHoldings::read_end(const Model& model, Process p, Transcript& transcript) {
  read_turn(model, p, transcript.system.round(p), transcript);
}

}  // namespace heardof::unrolling
