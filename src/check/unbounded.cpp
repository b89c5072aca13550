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

std::optional<Round> close_whole(Search& search, const Context& context) {
  const Claim& goal = search.goal();
  const bool validity = goal.relation == Relation::Valid;
  if (!search.argument().empty() || goal.left->lookahead > 0) return std::nullopt;
  const std::vector<Process> selves = Symmetry(goal, context).representatives();

  if (validity) {
    std::optional<int> depth;
    context.session.within(seconds_for_induction, [&] {
      depth = prove_by_induction(goal.left, goal.right, selves, context.session, context.settings());
    });
    if (depth) {
      search.close(fmt::format("induction: {}-induction over the rounds, with its invariant checked again", *depth));
      return std::nullopt;
    }
  }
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
