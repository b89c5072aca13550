#include "semantics/trace.hpp"

#include <algorithm>

namespace heardof {
namespace {

bool starts_well(const Algorithm& algorithm, const Configuration& first, int n) {
  for (const Process p : processes(n)) {
    for (std::size_t i = 0; i < algorithm.variables.size(); ++i) {
      const IntegerSet values = first_values(algorithm.variables[i], p, n);
      if (!std::binary_search(values.begin(), values.end(), first[p.index()][i])) return false;
    }
  }
  return true;
}

bool breaks_condition(const Invariance& claim, const Trace& trace) {
  const BadRun run = run_of(*claim.algorithm, trace.states, trace.heard_of);
  return !holds(claim.condition, RunScenes(run).last());
}

}  // namespace

std::optional<Mishap> mishap_in(const Invariance& claim, const Trace& trace) {
  const Round last = trace.rounds();
  std::optional<Process> running;
  try {
    for (const Process p : processes(trace.heard_of.width())) {
      running = p;
      outcomes(*claim.algorithm, {trace.states[last - 1], last, p, trace.heard_of(last, p)});
    }
    running.reset();
    breaks_condition(claim, trace);
  } catch (const Fault& fault) {
    return Mishap{fault, running};
  }
  return std::nullopt;
}

bool ends_badly(const Invariance& claim, const Trace& trace) try {
  return trace.faulty ? mishap_in(claim, trace).has_value() : breaks_condition(claim, trace);
} catch (const Fault&) {
  return false;
}

bool can_step(const Algorithm& algorithm, const Trace& trace, Round round, Process p, const ProcessSet& heard) {
  const Locals& wanted = trace.states[round][p.index()];
  try {
    const std::vector<Locals> possible = outcomes(algorithm, {trace.states[round - 1], round, p, heard}, &wanted);
    return std::find(possible.begin(), possible.end(), wanted) != possible.end();
  } catch (const Fault&) {
    return false;
  }
}

bool is_prefix(const Collection& collection, const Term& predicate, const Context& context) {
  Problem problem(context.session, {context.n, nullptr, context.techniques.rewriting}, "a run's collection");
  const Box box = exactly(collection);
  Frame frame(rows_of(box, context.n));
  problem.require(predicate, frame, collection.rounds());
  return problem.query.solve().has_value();
}

bool is_bad_run(const Invariance& claim, const Trace& trace, const Context& context) {
  if (!ends_badly(claim, trace) || !starts_well(*claim.algorithm, trace.states.front(), context.n)) return false;
  const std::optional<Mishap> mishap = trace.faulty ? mishap_in(claim, trace) : std::nullopt;
  const Round steps = trace.rounds() - (mishap && mishap->process ? 1 : 0);
  for (Round r = 1; r <= steps; ++r) {
    context.session.poll();
    for (const Process p : processes(context.n)) {
      if (!can_step(*claim.algorithm, trace, r, p, trace.heard_of(r, p))) return false;
    }
  }
  return is_prefix(trace.heard_of, claim.predicate, context);
}

}  // namespace heardof
