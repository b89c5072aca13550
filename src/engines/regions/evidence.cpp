#include "engines/regions/evidence.hpp"

#include <fmt/format.h>

#include "engines/bounded/probe.hpp"
#include "engines/encoding_choice.hpp"

namespace heardof {
namespace {

using CountedModel = regions::CountingQuery::CountedModel;

// For a box of constants, which leaves the solver only the witnesses to find.
bool lies_in(const Term& term, const CountedModel& seen, Round round, const Context& context) {
  Problem problem(context.session, context.settings(), "counting: a check of the model");
  Frame frame(rows_of(seen.box, context.n), seen.process);
  problem.require(term, frame, round);
  return problem.query.solve().has_value();
}

std::vector<Event> in_lockstep(const Collection& delivered, Round round) {
  std::vector<Event> events;
  for (Round r = 1; r < round; ++r) {
    for (const Process p : processes(delivered.width())) {
      for (const Process k : delivered(r, p).members()) events.emplace_back(Deliver{r, k, p});
    }
    for (const Process p : processes(delivered.width())) events.emplace_back(Next{p});
  }
  return events;
}

void as_stall(Failure& failure, const Claim& goal, int n) {
  failure.events = [round = failure.round](const Collection& delivered) { return in_lockstep(delivered, round); };
  failure.pose = [f = goal.left, round = failure.round, n](Problem& problem) {
    for (const Process p : processes(n)) problem.collection.row(round, p);
    return lockstep_encoding.stall(problem, {f, round, round, std::nullopt});
  };
}

void as_inclusion(Failure& failure, const Claim& goal, const Context& context) {
  const bool states = goal.left->strategy();
  const bool sliced = !states && context.techniques.slicing && round_by_round(goal.right);
  failure.pose = [=, round = failure.round, p = failure.process](Problem& problem) {
    Frame right = problem.collection.growing(p);
    right.from = sliced ? round : 1;
    problem.query.require(problem.outside(goal.right, right, round));
    Frame left = problem.collection.growing(p);
    if (states) problem.require(goal.left, left, round);
    return nullptr;
  };
}

void as_equivalent_states(Failure& failure, const Claim& goal, const CountedModel& accepted,
                          const CountedModel& rejected) {
  const Process p = failure.process;
  failure.accepted = accepted.box.rounds();
  failure.rejected = rejected.box.rounds();
  failure.offset = failure.round;
  const auto cell = [first = failure.accepted, second = failure.rejected, offset = failure.offset](Round r) {
    return rejected_cell(Relation::Oblivious, first, second, offset, r);
  };
  failure.box.resize(2 * failure.offset, anything(failure.box.width()));
  for (Round r = 1; r <= failure.rejected; ++r) failure.box(cell(r), p) = rejected.box(r, p);
  failure.pose = [=, f = goal.left, first = failure.accepted, second = failure.rejected](Problem& problem) {
    Frame one = problem.collection.growing(p);
    Frame other([&](Round r, Process) { return problem.collection.row(cell(r), p); }, p);
    problem.require(f, one, first);
    problem.query.require(problem.outside(f, other, second));
    return nullptr;
  };
}

}  // namespace

std::optional<Failure> failure_from(regions::CountingQuery& query, const z3::model& model, const Claim& goal,
                                    const Context& context) {
  constexpr Integer most_cells = 2'000'000;
  const bool stall = goal.relation == Relation::Valid;
  const bool oblivious = goal.relation == Relation::Oblivious;
  const bool no_clauses = too_large_for_clauses(goal, context.n);
  if ((stall && goal.left->lookahead > 0) || (no_clauses && query.obstacle())) return std::nullopt;
  Failure failure;
  failure.round = static_cast<Round>(value_in(model, query.round()));
  if (Integer{context.n} * failure.round > most_cells) {
    throw GaveUp(
        fmt::format("counting found a failure in round {}, but its counterexample is past the limit of {} cells",
                    failure.round, most_cells));
  }
  std::vector<CountedModel> seen = query.read(model);
  // A state has no open cells.
  for (CountedModel& state : seen) {
    if (!stall && goal.left->strategy()) state.box = exactly(largest(state.box));
  }
  const auto round_of = [&](const CountedModel& one) { return oblivious ? one.box.rounds() : failure.round; };
  if (query.obstacle() &&
      (!lies_in(stall ? goal.right : goal.left, seen.front(), round_of(seen.front()), context) ||
       lies_in(stall || oblivious ? goal.left : goal.right, seen.back(), round_of(seen.back()), context)))
    return std::nullopt;
  failure.box = seen.front().box;
  failure.process = seen.front().process;
  if (stall) as_stall(failure, goal, context.n);
  if (oblivious) as_equivalent_states(failure, goal, seen.front(), seen.back());
  if (!stall && !oblivious) as_inclusion(failure, goal, context);
  if (no_clauses) failure.pose = nullptr;
  return failure;
}

}  // namespace heardof
