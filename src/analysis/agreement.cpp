// A conjunct `heard_by(p) == S` under `forall p in all`, where S does not depend on p, gives every receiver the set S.
// Further quantifiers over `all` do not get in the way, since they are never empty: take their variables to be 1.
#include "analysis/agreement.hpp"

namespace heardof {
namespace {

// `everyone` has the variables of the quantifiers around `e`.
bool agrees(const Expr& e, int n, std::uint64_t everyone) {
  const std::vector<Expr>& args = e->args;
  if (e->op == Op::And) return agrees(args[0], n, everyone) || agrees(args[1], n, everyone);
  if (e->op == Op::Forall) return is_everyone(args[0], n) && agrees(args[1], n, everyone | bit_of(e->number));
  const auto fixes = [&](const Expr& cell, const Expr& set) {
    if (cell->op != Op::HeardBy || cell->args[0]->op != Op::Variable) return false;
    const std::uint64_t receiver = bit_of(cell->args[0]->number);
    return (everyone & receiver) != 0 && (set->reads.variables & receiver) == 0;
  };
  return e->op == Op::Equal && (fixes(args[0], args[1]) || fixes(args[1], args[0]));
}

}  // namespace

bool forces_agreement(const Expr& condition, int n) { return agrees(condition, n, 0); }

}  // namespace heardof
