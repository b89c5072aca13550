#include "encodings/counting/regions/rules.hpp"

#include "encodings/counting/regions/input_errors.hpp"
#include "encodings/counting/regions/query.hpp"
#include "simplify/composition.hpp"
#include "simplify/rewrite.hpp"

namespace heardof::regions {

ConditionOracle oracle_for(const Sizes& sizes) {
  return [&sizes](const Expr& condition) { return true_of_total(condition, sizes); };
}

Term normal_form(const Term& term, const Sizes& sizes) { return simplify_for_every_n(term, oracle_for(sizes)); }

bool holds_by_parts(const Claim& goal, const Sizes& sizes) {
  if (goal.relation != Relation::Valid && goal.relation != Relation::Included) return false;
  if (goal.relation == Relation::Included && same(goal.left, goal.right)) return true;
  const auto looks_ahead = [](const TermNode& t) { return t.lookahead > 0; };
  if (any_subterm(goal.left, looks_ahead) || any_subterm(goal.right, looks_ahead)) return false;
  const auto by_window = [&](const Term& a, const Term& b) {
    const Claim part = a->sort == b->sort ? Claim{Relation::Included, a, b, {}} : Claim{Relation::Valid, b, a, {}};
    try {
      return !CountingQuery::of(part, std::nullopt, sizes)->formula().solve(sizes.session.z3().bool_val(true));
    } catch (const Uncountable&) {
      return false;
    }
  };
  const bool valid = goal.relation == Relation::Valid;
  return follows(valid ? goal.right : goal.left, valid ? goal.left : goal.right, all_processes, by_window,
                 oracle_for(sizes));
}

}  // namespace heardof::regions
