// A census without a solution shows that there is no stall. One with a solution shows nothing until an execution has
// been built from it and the definitions have accepted that. Where neither happens, counting stops at that bound.
//
// A window that starts at any round speaks for all rounds. Each stall has a lowest round in which a correct process
// waits, and each deadlock a highest. Either lies in the first few rounds, or at a fixed position of such a window.
#include "deployed/counting/count.hpp"

#include "check/evidence/oracle.hpp"
#include "deployed/counting/witness.hpp"

namespace heardof {
namespace flows {
namespace {

/// How many rounds past a waiting process usually tell whether it is released.
int margin_of(const Setup& setup) {
  constexpr int most = 8;
  const int ahead = std::max(setup.claim.strategy->lookahead, setup.guards.reads_ahead() ? 1 : 0);
  return std::min(most, ahead + std::max(setup.resend - 1, 0));
}

/// True if a correct process may wait for ever within `bound`, or with `highest`, if all of them may.
z3::expr at_any_round(const Setup& setup, Round bound, bool highest, int depth) {
  const int anchor = depth + 1;
  const int rounds = anchor + (highest ? 1 : depth + margin_of(setup));
  const Census first(setup, {rounds, false, true});
  const Census any(setup, {rounds, true, true});
  const auto anchored = [&](const Census& census, Span span) {
    const z3::expr rest =
        highest ? census.waiting({anchor + 1, far}) + census.passing() : census.waiting({0, span.first - 1});
    return z3::mk_and(census.laws) && census.waiting(span) >= 1 && rest == 0;
  };
  const z3::expr later = anchored(any, {anchor, anchor});
  return anchored(first, {1, anchor - 1}) || (bound == all_rounds ? later : later && any.window.base + anchor <= bound);
}

z3::expr at_any_round(const Setup& setup, Round bound, int depth) {
  const z3::expr lowest = at_any_round(setup, bound, false, depth);
  return setup.claim.progress ? lowest && at_any_round(setup, bound, true, depth) : lowest;
}

bool holds_throughout(const Setup& setup, Round bound, int depth) {
  for (const bool highest : {true, false}) {
    if (highest && !setup.claim.progress) continue;
    Arithmetic solver(setup.sizes.session, "a stall in any round, by counting");
    if (!solver.solve(at_any_round(setup, bound, highest, depth))) return true;
  }
  return false;
}

/// The search for a stall at one bound, given that there is none at a lower one.
class Hunt {
 public:
  Hunt(const Judge& judge, Round bound, int margin)
      : judge_(judge),
        bound_(bound),
        census_(judge.setup, {bound + margin, false, !judge.setup.claim.progress}),
        solver_(judge.setup.sizes.session, "a stall, by counting") {
    solver_.require(z3::mk_and(census_.laws));
    solver_.require(judge.setup.claim.progress
                        ? census_.entering({bound, bound}) >= 1
                        : census_.waiting({1, bound - 1}) == 0 && census_.waiting({bound, bound}) >= 1);
    model_ = solver_.solve();
  }

  [[nodiscard]] bool hopeless() const { return !model_; }

  std::optional<Stall> stall(unsigned attempts) {
    const z3::expr effort = judge_.setup.claim.progress ? census_.moves({1, far}, {0, far}) : census_.waiting({0, far});
    for (unsigned attempt = 0; model_ && attempt < attempts; ++attempt) {
      z3::model small = least(census_.faults, *model_, census_.laws.ctx().bool_val(true));
      small = least(effort, small, census_.faults <= small.eval(census_.faults, true));
      for (const z3::model& model : {small, *model_}) {
        if (auto found = witness_of(cast_of(census_, model, attempt), census_.frame.rounds, bound_, judge_))
          return found;
        solver_.require(!shape_of(model));
      }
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
    z3::expr_vector alike(census_.laws.ctx());
    const auto note = [&](const z3::expr& count) {
      alike.push_back(value_in(model, count) > 0 ? count > 0 : count == 0);
    };
    for (const Edge& edge : census_.edges) note(edge.taken);
    for (const Group& group : census_.groups) note(group.size);
    alike.push_back(census_.faults <= model.eval(census_.faults, true));
    return z3::mk_and(alike);
  }

  const Judge& judge_;
  Round bound_;
  Census census_;
  Arithmetic solver_;
  std::optional<z3::model> model_;
};

/// Adds a bound to what is reached, or finds the stall that refutes it. Returns whether it did the first.
bool clear_next_bound(Counted& counted, const Judge& judge) {
  const bool progress = judge.setup.claim.progress;
  for (const int more : {0, 1, 3, 7}) {
    Hunt hunt(judge, counted.reached + 1, progress ? 0 : margin_of(judge.setup) + more);
    if (hunt.hopeless()) {
      ++counted.reached;
      return true;
    }
    counted.stall = hunt.stall(progress ? 8 : (more < 3 ? 3 : 1));
    if (counted.stall || progress) break;
  }
  return false;
}

}  // namespace
}  // namespace flows

Counted count_deployment(const Deployment& claim, Round bound, const Context& context) {
  const flows::Setup setup(claim, {context.session, {context.session.z3().int_val(context.n)}});
  const Rule rule(claim.strategy, context.n);
  SolverOracle oracle(context.session, context.n);
  Definitions definitions(context.n, &oracle);
  // A census has a move for each pair of rounds, if there are jumps.
  const Round most = setup.guards.jumps() ? 16 : 64;
  const Round last = bound == all_rounds ? most : std::min(bound, most);
  Counted counted;
  while (counted.reached < last && flows::clear_next_bound(counted, {setup, rule, definitions})) {
    const bool worth_it = (counted.reached == 3 || counted.reached == 6) && counted.reached + 1 < last;
    if (worth_it && flows::holds_throughout(setup, bound, counted.reached == 3 ? 2 : 4)) {
      counted.for_ever = bound == all_rounds;
      counted.reached = counted.for_ever ? limits::rounds : bound;
    }
  }
  return counted;
}

Suspects suspects_of(const Deployment& claim, Round rounds, const Sizes& sizes) {
  constexpr Round most_written_out = 6;
  const flows::Setup setup(claim, sizes);
  if (rounds == all_rounds || rounds > most_written_out) {
    return {
        setup.ill_formed() || flows::at_any_round(setup, rounds, 2), false,
        "counting: no stall fits the numbers of processes that move through a window of rounds, wherever it starts"};
  }
  const flows::Census census(setup,
                             {rounds + (claim.progress ? 0 : flows::margin_of(setup) + 1), false, !claim.progress});
  return {setup.ill_formed() || (z3::mk_and(census.laws) && census.waiting({1, rounds}) >= 1), false,
          "counting: no stall fits the numbers of processes that move from round to round"};
}

}  // namespace heardof
