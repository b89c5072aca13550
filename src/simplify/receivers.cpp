// Projection onto one receiver commutes with the four operations, and crashes and losses give all receivers the same
// views. So with no `every_round` and no heard-of predicate, the views of q are those of the predicate with q for
// `self`.
#include "simplify/receivers.hpp"

#include "analysis/interchangeable.hpp"
#include "analysis/predicate_symmetries.hpp"
#include "analysis/repeating_rounds.hpp"
#include "simplify/conditions.hpp"

namespace heardof {
namespace {

bool links_receivers(const Term& predicate) {
  return any_subterm(predicate, [](const TermNode& t) { return t.form == Form::EveryRound || t.strategy(); });
}

Term in_products(const Term& p, const std::function<Expr(const ExprNode&)>& replacement) {
  if (p->form == Form::Product && p->expr->reads.self)
    return constrained(Form::Product, replaced(p->expr, replacement), p->where);
  std::vector<Term> parts;
  for (const Term& part : p->parts) parts.push_back(in_products(part, replacement));
  return with_parts(p, std::move(parts));
}

}  // namespace

Term at_receiver(const Term& predicate, Process q) {
  return in_products(predicate,
                     [q](const ExprNode& e) { return e.op == Op::Self ? number(q.number(), e.where) : nullptr; });
}

std::vector<Process> kinds_of_receiver(const Term& predicate, int n, std::size_t most) {
  if (links_receivers(predicate)) return {};
  std::vector<Term> kinds;
  std::vector<Process> firsts;
  for (const Process q : processes(n)) {
    const Term kind = at_receiver(predicate, q);
    if (std::any_of(kinds.begin(), kinds.end(), [&](const Term& other) { return same(kind, other); })) continue;
    if (kinds.size() == most) return {};
    kinds.push_back(kind);
    firsts.push_back(q);
  }
  return firsts;
}

Term for_chosen_receiver(const Term& minimal, int n) {
  // No specification nests its variables this deep.
  constexpr Integer id = 63;
  const Term& predicate = minimal->body();
  // Arithmetic on an unknown receiver would cost more than the copies do.
  if (receiver_blind(predicate) || links_receivers(predicate) || std::ssize(interchangeable({predicate}, n, 1)) == n)
    return nullptr;
  const IntegerSet everyone = apply(Op::Range, {number(1), number(n)})->set;
  const Expr chosen = chosen_set(id, everyone);
  const Term views = in_products(predicate, [&](const ExprNode& e) -> Expr {
    if (e.op == Op::SetOf && e.args.size() == 1 && e.args[0]->op == Op::Self) return chosen;
    return e.op == Op::Self ? apply(Op::Least, {chosen}, e.where) : nullptr;
  });
  if (minimal->form == Form::MinimalOblivious && !cycle_of(views, 1, n)) return nullptr;
  return indexed(Form::Choice, {{id, 0, everyone}}, apply(Op::Equal, {apply(Op::Size, {chosen}), number(1)}),
                 with_parts(minimal, {views}), minimal->where);
}

}  // namespace heardof
