// The definitions complete the cells that the query left open. Then the failure is posed again with only the lost
// messages unknown, and the solver is asked for a counterexample that loses strictly fewer of them, until there is
// none. The result is minimal by inclusion: no message, and no set of messages, could be restored.
#include "engines/evidence/shrink.hpp"

#include <fmt/format.h>

#include "engines/evidence/oracle.hpp"
#include "semantics/system.hpp"
#include "simplify/rewrite.hpp"

namespace heardof {
namespace {

constexpr Work to_shrink = 3 * million;

struct Candidate {
  Collection collection;
  std::vector<Event> events;
  bool minimal = false;
};

// `adopt` is told of each smaller counterexample.
void shrink(Problem& problem, const Collection& floor, const Term& predicate,
            const std::function<void(const Model&)>& adopt) {
  if (predicate) {
    problem.collection.fill(floor.rounds());
    Frame frame = problem.collection.frozen();
    problem.require(predicate, frame, floor.rounds());
  }
  Lits lost;
  for (const auto& cell : problem.collection.cells()) {
    std::copy_if(cell.second->may.begin(), cell.second->may.end(), std::back_inserter(lost),
                 [](Lit lit) { return lit != yes; });
  }
  while (true) {
    problem.query.require(problem.circuit.any(lost));
    const std::optional<Model> model = problem.query.solve();
    if (!model) return;
    adopt(*model);
    std::erase_if(lost, [&](Lit arrives) {
      if ((*model)(arrives)) problem.query.require(arrives);
      return (*model)(arrives);
    });
  }
}

// The events may take most of the memory, so they are read once, from the last model.
Candidate least_of(const Collection& floor, const Failure& failure, bool stall, const Term& predicate,
                   const Context& context) {
  Candidate best{floor, {}};
  std::optional<Problem> problem;
  EventReader reader;
  std::optional<Model> last;
  best.minimal = failure.pose && context.session.optionally(to_shrink, [&] {
    reader = failure.pose(problem.emplace(context.session, context.settings(), "shrinking", &floor));
    shrink(*problem, floor, predicate, [&](const Model& model) {
      best.collection = largest(problem->collection.box(model, floor.rounds()));
      last.emplace(model);
    });
  });
  if (stall) best.events = last && reader ? reader(*last, &best.collection) : failure.events(best.collection);
  return best;
}

// The largest set of processes that are blocked: drop those that someone outside the set could still release.
ProcessSet blocked_in(const Execution& execution, const Term& strategy, Definitions& definitions) {
  System system(execution.delivered);
  for (const Event& event : execution.events) system.apply(event);
  const std::vector<Process>& everyone = processes(definitions.n());
  ProcessSet blocked;
  for (const Process p : everyone) blocked.set(p, !definitions.accepts(strategy, system.state(p)));
  for (ProcessSet before; before != blocked;) {
    before = blocked;
    Round slowest = std::numeric_limits<Round>::max();
    for (const Process p : everyone) slowest = blocked.contains(p) ? slowest : std::min(slowest, system.state(p).round);
    for (const Process p : everyone) {
      if (system.state(p).round + strategy->lookahead > slowest) blocked.set(p, false);
    }
  }
  return blocked;
}

BadState states_of(const Failure& failure, const Claim& goal, const Collection& cells) {
  const auto state = [&](Round round, const std::function<Round(Round)>& cell) {
    const int ahead = std::max(goal.left->lookahead, goal.right ? goal.right->lookahead : 0);
    State made{failure.process, round, Collection(1, round + ahead, {})};
    for (Round r = 1; r <= made.heard.rounds(); ++r) made.heard(r) = cells(cell(r), failure.process);
    return made;
  };
  if (goal.relation == Relation::Included) return {state(failure.round, std::identity()), std::nullopt};
  return {state(failure.accepted, std::identity()), state(failure.rejected, [&](Round r) {
            return rejected_cell(goal.relation, failure.accepted, failure.rejected, failure.offset, r);
          })};
}

Counterexample counterexample_of(const Failure& failure, const Claim& written, const Claim& goal,
                                 const Context& context) {
  const bool stall = written.relation == Relation::Valid;
  const bool states = !stall && written.left->strategy();
  if (!states && Integer{context.n} * context.n * failure.box.rounds() > limits::counterexample_messages) {
    throw GaveUp(
        fmt::format("the solver found a failure in round {}, but its counterexample is past the limit of {} "
                    "messages and was not replayed",
                    failure.round, limits::counterexample_messages));
  }
  SolverOracle oracle(context.session, context.n);
  Definitions definitions(context.n, &oracle);
  const auto whole =
      states ? largest(failure.box) : definitions.find(stall ? written.right : written.left, failure.box);
  if (!whole) throw InternalError("the solver's counterexample is in no collection of the predicate");

  // A counterexample is a whole collection, and the goal's predicate may be right only for one receiver at a time.
  const Term predicate = states ? nullptr
                         : written.relation == Relation::Included
                             ? goal.left
                             : simplify(stall ? written.right : written.left, context.n, context.techniques);
  Candidate best = least_of(*whole, failure, stall, predicate, context);

  Counterexample made{BadCollection{best.collection, failure.asymmetry}, failure.round, false, best.minimal};
  if (stall) {
    Execution execution{std::move(best.collection), std::move(best.events)};
    flush(execution);
    const ProcessSet blocked = blocked_in(execution, written.left, definitions);
    made.evidence = Stall{std::move(execution), blocked, 0};
  } else if (states) {
    made.evidence = states_of(failure, written, best.collection);
  } else if (written.relation == Relation::Included && written.left->form == Form::HeardOf) {
    auto execution = oracle.execution({written.left, exactly(best.collection), failure.round, {}});
    if (!execution) throw InternalError("the solver's heard-of collection has no execution");
    flush(*execution);
    made.evidence = BadExecution{std::move(*execution), std::move(best.collection)};
  }
  return made;
}

}  // namespace

Refuted refuted_by(Failure failure, const Goal& goal, const Context& context) {
  const Round round = failure.round;
  return {round, [failure = std::move(failure), &goal, &context] {
            return counterexample_of(failure, std::get<Claim>(goal.written.value()), goal.claim(), context);
          }};
}

}  // namespace heardof
