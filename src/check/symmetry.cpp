// If both sides of an inclusion are anonymous, renaming the processes maps counterexamples to counterexamples. So one
// receiver stands for all, and the senders that are not also receivers of the sheet can be sorted by their columns. If
// both sides are receiver-blind as well, senders can be renamed on their own, and all columns can be sorted. Sorted
// columns turn "some 33 of 100" into "the last 33", which is what makes counting easy for the solver.
#include "check/symmetry.hpp"

#include "model/traits.hpp"

namespace heardof {

Symmetry::Symmetry(const Claim& goal, const Context& context) : n_(context.n) {
  if (!context.techniques.symmetry) return;
  const Term& right = goal.right ? goal.right : goal.left;
  anonymous_ = heardof::anonymous(goal.left, n_) && heardof::anonymous(right, n_);
  blind_ = receiver_blind(goal.left) && receiver_blind(right) &&
           (goal.relation != Relation::Valid || goal.left->lookahead == 0);
}

const std::vector<Process>& Symmetry::representatives() const { return processes(anonymous_ || blind_ ? 1 : n_); }

void Symmetry::order_senders(Problem& problem, int named) const {
  if (!anonymous_) return;
  constexpr std::size_t most_rows = 32;
  std::vector<const Lits*> rows;
  const auto& cells = problem.sheet.cells();
  for (auto cell = cells.rbegin(); cell != cells.rend(); ++cell) {
    if (rows.size() < most_rows) rows.push_back(&cell->second->may);
    if (!blind_) named = std::max(named, cell->first.second.number());
  }
  Circuit& c = problem.circuit;
  for (int k = named; k + 1 < n_; ++k) {
    Lit tied = yes;
    for (const Lits* row : rows) {
      problem.query.require(c.any({!tied, (*row)[k], !(*row)[k + 1]}));
      tied = c.both(tied, c.implies((*row)[k], (*row)[k + 1]));
    }
  }
}

}  // namespace heardof
