// Symmetry breaking by lexicographic order (Crawford, Ginsberg, Luks and Roy, 1996). A renaming of processes that maps
// both sides of an inclusion to themselves maps counterexamples to counterexamples. So one receiver stands for its
// class, and within a class the senders that are not also receivers of the symbolic collection can be sorted by their
// columns, which say in which cells each is heard. If both sides are receiver-blind as well
// (analysis/predicate_symmetries.hpp), senders can be renamed on their own: one receiver stands for all, and all
// columns can be sorted. Sorted columns turn "some 33 of 100" into "the last 33", which is what makes counting easy for
// the solver. Receivers of different classes can still be of one kind: see simplify/receivers.cpp.
//
// Whether some receiver misses a sender in a round goes with the sender under any renaming that maps the symbolic
// collection's cells to themselves. So a query about whole collections can sort by that even though every sender is
// also a receiver.
#include "engines/bounded/symmetry.hpp"

#include "analysis/interchangeable.hpp"
#include "simplify/receivers.hpp"

namespace heardof {
namespace {

Lits heard_by_all(Circuit& c, const std::vector<Lits>& rows) {
  Lits common;
  for (std::size_t k = 0; k < rows.front().size(); ++k) {
    Lits column;
    for (const Lits& row : rows) column.push_back(row[k]);
    common.push_back(c.all(std::move(column)));
  }
  return common;
}

}  // namespace

Symmetry::Symmetry(const Claim& goal, const Context& context, Round bound) {
  if (!context.techniques.symmetry) {
    for (const Process p : processes(context.n)) classes_.push_back({p});
    return;
  }
  if (bound != all_rounds && goal.relation == Relation::Valid) bound = horizon(bound, goal.left->lookahead, context.n);
  classes_ = interchangeable({goal.left, goal.right}, context.n, bound);
  if (goal.relation == Relation::Valid && goal.left->lookahead > 0) return;
  blind_ = same_for_receivers(goal.left) && (!goal.right || same_for_receivers(goal.right));
  terms_ = {goal.left, goal.right};
}

std::vector<Process> Symmetry::one_of_each_kind(const std::vector<Process>& candidates) const {
  constexpr std::size_t most_kinds = 8;
  if (blind_) return {candidates.front()};
  const bool worth_it = !terms_.empty() && candidates.size() > 1;
  const auto kinds = worth_it ? kinds_of_receiver(terms_, candidates, most_kinds) : std::vector<Process>();
  return kinds.empty() ? candidates : kinds;
}

std::vector<Process> Symmetry::representatives() const {
  std::vector<Process> firsts;
  firsts.reserve(classes_.size());
  for (const std::vector<Process>& members : classes_) firsts.push_back(members.front());
  return one_of_each_kind(firsts);
}

// If two of a class have the same views as all others here, so has a third: swap it with one of the two, which leaves
// the views of the other as they are.
std::vector<Process> Symmetry::pairs() const {
  std::vector<Process> found;
  for (const std::vector<Process>& members : classes_)
    found.insert(found.end(), members.begin(), members.begin() + (members.size() > 1 ? 2 : 1));
  return one_of_each_kind(found);
}

void Symmetry::order_senders(Problem& problem, const Pinned& fixed) const {
  constexpr std::size_t most_rows = 32;
  Circuit& c = problem.circuit;
  std::map<Round, std::vector<Lits>> rounds;
  for (const auto& [cell, row] : problem.collection.cells()) rounds[cell.first].push_back(row->may);
  const bool complete = std::all_of(rounds.begin(), rounds.end(), [&](const auto& round) {
    return std::ssize(round.second) == problem.required.n();
  });
  const bool by_rounds = !blind_ && fixed.whole && complete;
  ProcessSet pinned;
  for (const Process p : fixed.named) pinned.set(p);
  for (const auto& cell : problem.collection.cells()) {
    if (!blind_ && !by_rounds) pinned.set(cell.first.second);
  }
  // Unless the query says otherwise, the latest rounds matter most to the goal.
  std::vector<Round> order;
  order.reserve(rounds.size());
  for (const auto& round : rounds) order.insert(order.begin(), round.first);
  std::stable_partition(order.begin(), order.end(), [&](Round r) { return r == fixed.round; });
  std::vector<Lits> rows;
  for (const Round r : order) {
    if (fixed.whole && rows.size() < most_rows) rows.push_back(heard_by_all(c, rounds[r]));
  }
  for (const Round r : order) {
    if (!by_rounds) rows.insert(rows.end(), rounds[r].rbegin(), rounds[r].rend());
  }
  rows.resize(std::min(rows.size(), most_rows));
  for (std::vector<Process> members : classes_) {
    std::erase_if(members, [&](Process p) { return pinned.contains(p); });
    for (std::size_t i = 1; i < members.size(); ++i) {
      Lit tied = yes;
      for (const Lits& row : rows) {
        const Lit earlier = row[members[i - 1].index()];
        const Lit later = row[members[i].index()];
        problem.query.require(c.any({!tied, earlier, !later}));
        tied = c.both(tied, c.implies(earlier, later));
      }
    }
  }
}

}  // namespace heardof
