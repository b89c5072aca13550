#include "check/unbounded.hpp"

#include <fmt/core.h>

#include "check/oracle.hpp"
#include "check/symmetry.hpp"
#include "prove/automata.hpp"
#include "prove/induction.hpp"

namespace heardof {
namespace {

constexpr double seconds_for_induction = 5;
constexpr double seconds_for_a_part = 5;
constexpr int most_processes_for_cheap_automata = 5;

void try_induction(Search& search, const Context& context) {
  const Claim& goal = search.goal();
  if (!search.argument().empty() || goal.relation != Relation::Valid) return;
  const std::vector<Process> selves = Symmetry(goal, context).representatives();
  std::optional<int> depth;
  context.session.within(seconds_for_induction, [&] {
    depth = prove_by_induction(goal.left, goal.right, selves, context.session, context.settings());
  });
  if (!depth) return;
  search.close(fmt::format("induction: {}-induction over the rounds, with its invariant checked again", *depth));
}

std::optional<Round> try_automata(Search& search, const Context& context) {
  if (!search.argument().empty()) return std::nullopt;
  const Claim& goal = search.goal();
  const bool validity = goal.relation == Relation::Valid;
  const std::vector<Process> selves = Symmetry(goal, context).representatives();
  std::vector<ViewInclusion> inclusions;
  for (const Process p : goal.relation == Relation::Symmetric ? processes(context.n) : selves) {
    if (validity) inclusions.push_back({goal.right, p, goal.left, p});
    if (goal.relation == Relation::Included && goal.left->strategy())
      inclusions.push_back({goal.left, p, goal.right, p});
    if (goal.relation == Relation::Symmetric)
      inclusions.push_back({goal.left, p, goal.left, Process::at((p.index() + 1) % context.n)});
  }
  if (inclusions.empty()) return std::nullopt;
  SolverOracle oracle(context.session, context.n);
  Definitions definitions(context.n, &oracle);
  const Exploration found = explore(inclusions, definitions, [&] { context.session.poll(); });
  if (found.complete && !found.failure) {
    search.close(fmt::format("automata: all {} reachable pairs of states are safe", found.states));
  }
  if (!found.complete) return std::nullopt;
  if (found.failure) search.skip_to(*found.failure - 1);
  return found.failure;
}

std::optional<Round> close_whole(Search& search, const Context& context) {
  if (search.goal().left->lookahead > 0) return std::nullopt;
  const bool automata_first = context.n <= most_processes_for_cheap_automata;
  if (!automata_first) try_induction(search, context);
  const std::optional<Round> failure = try_automata(search, context);
  if (automata_first && !failure) try_induction(search, context);
  return failure;
}

bool holds_for_ever(const Claim& goal, const Context& context) {
  Search search(goal, every_bound, context);
  if (search.advance(search.threshold().value_or(2))) return false;
  if (search.argument().empty()) close_whole(search, context);
  return !search.argument().empty();
}

}  // namespace

std::optional<Round> try_to_close(Search& search, const Context& context) {
  search.try_lemmas([&](const Claim& part) {
    bool holds = false;
    context.session.within(seconds_for_a_part, [&] { holds = holds_for_ever(part, context); });
    return holds;
  });
  return close_whole(search, context);
}

}  // namespace heardof
