// The search over counter systems (counter_system.hpp), bound by bound. If the system has no solution, there is no
// stall. A solution refutes the claim only once an execution has been built from it (witness.hpp) and replay has
// accepted that. Where neither happens, counting stops at that bound.
//
// For all rounds, the window floats: its first round is an unknown. Each stall has a lowest round in which a correct
// process waits, and each deadlock a highest. Either lies in the first few rounds, or at a fixed position of a floating
// window, so two systems without a solution rule out every round.
#include "encodings/counting/flows/count.hpp"

#include "encodings/counting/flows/witness.hpp"

namespace heardof {
namespace flows {
namespace {

/// How many rounds past a waiting process usually tell whether it is released.
int margin_of(const Setup& setup) {
  constexpr int most = 8;
  const int ahead = std::max(setup.claim.strategy->lookahead, setup.guards.reads_ahead() ? 1 : 0);
  return std::min(most, ahead + std::max(setup.resend - 1, 0));
}

/// Laws that each stall within `bound` meets, if its lowest waiting process is in the first `depth` rounds, or with
/// `floating`, if it is later. With `highest` it is each deadlock, and its highest waiting process.
z3::expr_vector anchored(const Setup& setup, Round bound, bool highest, bool floating, int depth) {
  const int anchor = depth + 1;
  CounterSystem counters(setup, {anchor + (highest ? 1 : depth + margin_of(setup)), floating, true});
  if (highest) counters.laws.push_back(counters.waiting({anchor + 1, far}) + counters.passing() == 0);
  if (!highest && floating) counters.laws.push_back(counters.waiting({0, depth}) == 0);
  counters.laws.push_back(counters.waiting(floating ? Span{anchor, anchor} : Span{1, depth}) >= 1);
  if (floating && bound != all_rounds) counters.laws.push_back(counters.window.base + anchor <= bound);
  return counters.laws;
}

bool holds_throughout(const Setup& setup, Round bound, int depth) {
  const auto possible = [&](bool highest, bool floating) {
    Arithmetic solver(setup.sizes.session, "a stall in any round, by counting");
    solver.require(z3::mk_and(anchored(setup, bound, highest, floating, depth)));
    return solver.solve().has_value();
  };
  const auto excluded = [&](bool highest) { return !possible(highest, false) && !possible(highest, true); };
  return (setup.claim.progress && excluded(true)) || excluded(false);
}

/// Laws that each stall within `bound` meets.
z3::expr_vector within_bound(const Setup& setup, Round bound) {
  const bool progress = setup.claim.progress;
  CounterSystem counters(setup, {progress ? bound : bound + margin_of(setup) + 1, false, !progress});
  counters.laws.push_back(counters.waiting({1, bound}) >= 1);
  return counters.laws;
}

bool holds_within(const Setup& setup, Round bound) {
  Arithmetic solver(setup.sizes.session, "a stall within a bound, by counting");
  solver.require(z3::mk_and(within_bound(setup, bound)));
  return !solver.solve();
}

/// Z3 multiplies out a disjunction of long conjunctions, so each of them is put under a switch of its own.
class Switches {
 public:
  explicit Switches(Session& session) : session_(session), meanings_(session.z3()) {}

  z3::expr add(const z3::expr_vector& laws) {
    const z3::expr on = fresh_boolean(session_, "case");
    for (const z3::expr& law : laws) meanings_.push_back(z3::implies(on, law));
    return on;
  }
  [[nodiscard]] z3::expr meanings() const { return z3::mk_and(meanings_); }

 private:
  Session& session_;
  z3::expr_vector meanings_;
};

/// The search for a stall at one bound, given that there is none at a lower one.
class StallCandidates {
 public:
  StallCandidates(const Judge& judge, Round bound, const Frame& frame)
      : judge_(judge),
        bound_(bound),
        counters_(judge.setup, frame),
        solver_(judge.setup.sizes.session, "a stall, by counting") {
    solver_.require(z3::mk_and(counters_.laws));
    solver_.require(judge.setup.claim.progress
                        ? counters_.entering({bound, bound}) >= 1
                        : counters_.waiting({1, bound - 1}) == 0 && counters_.waiting({bound, bound}) >= 1);
    model_ = solver_.solve();
  }

  [[nodiscard]] bool impossible() const { return !model_; }

  std::optional<Stall> stall(unsigned attempts) {
    const z3::expr effort =
        judge_.setup.claim.progress ? counters_.moves({1, far}, {0, far}) : counters_.waiting({0, far});
    for (unsigned attempt = 0; model_ && attempt < attempts; ++attempt) {
      z3::model small = least(counters_.faults, *model_, counters_.laws.ctx().bool_val(true));
      small = least(effort, small, counters_.faults <= small.eval(counters_.faults, true));
      for (const z3::model& model : {small, *model_}) {
        if (auto found = witness_of(concretise(counters_, model, attempt), counters_.frame.rounds, bound_, judge_))
          return found;
        solver_.require(!shape_of(model));
      }
      // Spurious solutions most often have the fewest faults, so the later attempts ask for more.
      if (attempt >= attempts / 2) solver_.require(counters_.faults > small.eval(counters_.faults, true));
      model_ = solver_.solve();
    }
    return std::nullopt;
  }

 private:
  z3::model least(const z3::expr& measure, z3::model model, const z3::expr& given) {
    for (Integer low = 0, high = value_in(model, measure); low < high; high = value_in(model, measure)) {
      const Integer middle = low + (high - low) / 2;
      if (const auto better = solver_.solve(given && measure <= measure.ctx().int_val(middle))) {
        model = *better;
      } else {
        low = middle + 1;
      }
    }
    return model;
  }

  /// The same moves, kinds of waiting and kinds of fault, and no more faults.
  [[nodiscard]] z3::expr shape_of(const z3::model& model) const {
    z3::expr_vector alike(counters_.laws.ctx());
    const auto note = [&](const z3::expr& count) {
      alike.push_back(value_in(model, count) > 0 ? count > 0 : count == 0);
    };
    for (const Edge& edge : counters_.edges) note(edge.taken);
    for (const Group& group : counters_.groups) note(group.size);
    alike.push_back(counters_.faults <= model.eval(counters_.faults, true));
    return z3::mk_and(alike);
  }

  const Judge& judge_;
  Round bound_;
  CounterSystem counters_;
  Arithmetic solver_;
  std::optional<z3::model> model_;
};

/// Adds a bound to what is reached, or finds the stall that refutes it. Returns whether it did the first.
bool clear_next_bound(Counted& counted, const Judge& judge) {
  const bool progress = judge.setup.claim.progress;
  const Round bound = counted.reached + 1;
  for (const int more : {0, 1, 3, 7}) {
    const int rounds = progress ? bound : bound + margin_of(judge.setup) + more;
    StallCandidates search(judge, bound, {rounds, false, !progress});
    if (search.impossible()) {
      counted.reached = bound;
      return true;
    }
    counted.stall = search.stall(progress ? 10 : 3);
    // Processes that pass the window may release the waiting ones, so look for a deadlock too, in which none passes.
    if (!counted.stall && !progress && more == 1)
      counted.stall = StallCandidates(judge, bound, {rounds + 1, false, false}).stall(6);
    if (counted.stall || progress) break;
  }
  return false;
}

}  // namespace
}  // namespace flows

Counted count_deployment(const Deployment& claim, Round bound, const Sizes& sizes, Definitions& definitions) {
  const flows::Setup setup(claim, sizes);
  const Rule rule(claim.strategy, definitions.n());
  // A counter system has a move for each pair of rounds, if there are jumps.
  const Round most = setup.guards.jumps() ? 16 : 64;
  const Round last = bound == all_rounds ? most : std::min(bound, most);
  Counted counted;
  while (counted.reached < last && flows::clear_next_bound(counted, {setup, rule, definitions})) {
    const bool worth_it = (counted.reached == 3 || counted.reached == 6) && counted.reached + 1 < last;
    if (worth_it && flows::holds_throughout(setup, bound, counted.reached == 3 ? 2 : 4)) {
      counted.for_ever = bound == all_rounds;
      counted.reached = counted.for_ever ? limits::rounds : bound;
    }
    // From there on the bound doubles, until that leaves a solution.
    for (bool doubles = counted.reached == 6; doubles && counted.reached < last;) {
      const Round next = std::min(2 * counted.reached, last);
      doubles = flows::holds_within(setup, next);
      if (doubles) counted.reached = next;
    }
  }
  return counted;
}

bool well_formed_throughout(const Deployment& claim, const Sizes& sizes) {
  const flows::Setup setup(claim, sizes);
  Arithmetic solver(sizes.session, "an input error in any round, by counting");
  solver.require(setup.ill_formed());
  return !solver.solve();
}

OverApproximation over_approximate(const Deployment& claim, Round rounds, const Sizes& sizes) {
  constexpr Round most_written_out = 6;
  const flows::Setup setup(claim, sizes);
  flows::Switches cases(sizes.session);
  if (rounds == all_rounds || rounds > most_written_out) {
    const auto anywhere = [&](bool highest) {
      const z3::expr early = cases.add(flows::anchored(setup, rounds, highest, false, 2));
      return early || cases.add(flows::anchored(setup, rounds, highest, true, 2));
    };
    z3::expr stalls = anywhere(false);
    if (claim.progress) stalls = stalls && anywhere(true);
    return {
        cases.meanings() && (setup.ill_formed() || stalls), false,
        "counting: no stall fits the numbers of processes that move through a window of rounds, wherever it starts"};
  }
  const z3::expr stalls = cases.add(flows::within_bound(setup, rounds));
  return {cases.meanings() && (setup.ill_formed() || stalls), false,
          "counting: no stall fits the numbers of processes that move from round to round"};
}

}  // namespace heardof
