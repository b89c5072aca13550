// A view is the projection of a collection onto one receiver. That projection commutes with the four operations, and
// crashes and losses give all receivers the same views. So does a heard-of predicate without look-ahead, in which each
// process is on its own. Therefore, with no `every_round`, the views and the states of q are those of the term with q
// for `self`.
#include "simplify/receivers.hpp"

#include "analysis/interchangeable.hpp"
#include "analysis/predicate_symmetries.hpp"
#include "analysis/repeating_rounds.hpp"
#include "analysis/total_collection.hpp"
#include "simplify/conditions.hpp"

namespace heardof {
namespace {

bool is_minimal(const Term& t) { return t->form == Form::MinimalOblivious || t->form == Form::MinimalConservative; }

bool outside_minimal(const Term& term, bool (*test)(const Term&)) {
  return !is_minimal(term) && (test(term) || std::any_of(term->parts.begin(), term->parts.end(), [&](const Term& part) {
                                 return outside_minimal(part, test);
                               }));
}

// An early message ties a sender to the receiver of the same name.
bool links_receivers(const Term& term) {
  return outside_minimal(term, [](const Term& t) {
    return t->form == Form::EveryRound || t->form == Form::Jump || t->form == Form::Power ||
           (t->form == Form::HeardOf && t->body()->lookahead > 0);
  });
}

bool reads_self(const Term& t) { return t->expr && t->expr->reads.self; }

Term with_other_self(const Term& t, const std::function<Expr(const ExprNode&)>& replacement) {
  if (is_minimal(t)) return t;
  if (t->form == Form::Product && reads_self(t)) return constrained(t->form, replaced(t->expr, replacement), t->where);
  if (t->form == Form::When && reads_self(t)) return when(replaced(t->expr, replacement), t->lookahead, t->where);
  std::vector<Term> parts;
  for (const Term& part : t->parts) parts.push_back(with_other_self(part, replacement));
  return with_parts(t, std::move(parts));
}

// Whether a collection lies below a member as soon as what each receiver gets does. Below a combination is what is
// below each factor.
bool below_by_receiver(const Term& predicate, int n) {
  const auto test = [n](const Term& part) { return below_by_receiver(part, n); };
  if (predicate->form == Form::Combination) return std::all_of(predicate->parts.begin(), predicate->parts.end(), test);
  return predicate->form == Form::Product || contains_total(predicate, n);
}

bool gives_everything(const Term& predicate, int n) {
  const auto test = [n](const Term& part) { return gives_everything(part, n); };
  if (predicate->form == Form::Product) return demands_everyone(predicate->expr, n);
  const bool operation = !predicate->parts.empty() && !predicate->body()->strategy();
  return predicate->total() || (operation && std::all_of(predicate->parts.begin(), predicate->parts.end(), test));
}

}  // namespace

Term at_receiver(const Term& term, Process q) {
  return with_other_self(term,
                         [q](const ExprNode& e) { return e.op == Op::Self ? number(q.number(), e.where) : nullptr; });
}

bool same_for_receivers(const Term& term) { return !links_receivers(term) && !outside_minimal(term, reads_self); }

std::vector<Process> kinds_of_receiver(const std::vector<Term>& terms, const std::vector<Process>& candidates,
                                       std::size_t most) {
  if (std::any_of(terms.begin(), terms.end(), [](const Term& t) { return t && links_receivers(t); })) return {};
  std::vector<std::vector<Term>> kinds;
  std::vector<Process> firsts;
  for (const Process q : candidates) {
    std::vector<Term> kind;
    for (const Term& term : terms) {
      if (term) kind.push_back(at_receiver(term, q));
    }
    const auto alike = [&](const std::vector<Term>& other) {
      return std::equal(kind.begin(), kind.end(), other.begin(),
                        [](const Term& a, const Term& b) { return same(a, b); });
    };
    if (std::any_of(kinds.begin(), kinds.end(), alike)) continue;
    if (kinds.size() == most) return {};
    kinds.push_back(std::move(kind));
    firsts.push_back(q);
  }
  return firsts;
}

// In lockstep each process is on its own, and all that is asked of the delivered collection is to hold what they have
// received: see encodings/boolean/lockstep.cpp.
bool receiver_by_receiver(const Term& predicate, int n) {
  const auto test = [n](const Term& part) { return receiver_by_receiver(part, n); };
  if (predicate->form == Form::HeardOf)
    return predicate->body()->lookahead == 0 && below_by_receiver(predicate->parts[1], n);
  if (predicate->form == Form::Combination) return std::all_of(predicate->parts.begin(), predicate->parts.end(), test);
  return predicate->form == Form::Product || predicate->total();
}

ProcessSet spared_receivers(const Term& predicate, int n) {
  ProcessSet spared;
  if (!outside_minimal(predicate, reads_self)) return spared;
  for (const Process q : processes(n)) spared.set(q, gives_everything(at_receiver(predicate, q), n));
  return spared;
}

Term for_chosen_receiver(const Term& minimal, int n) {
  const Term& predicate = minimal->body();
  // Arithmetic on an unknown receiver would cost more than the copies do.
  if (receiver_blind(predicate) || links_receivers(predicate) ||
      any_subterm(predicate, [](const TermNode& t) { return t.strategy(); }) ||
      std::ssize(interchangeable({predicate}, n, 1)) == n)
    return nullptr;
  const IntegerSet everyone = apply(Op::Range, {number(1), number(n)})->set;
  const Expr chosen = chosen_set(unwritten_variable, everyone);
  const Term views = with_other_self(predicate, [&](const ExprNode& e) -> Expr {
    if (e.op == Op::SetOf && e.args.size() == 1 && e.args[0]->op == Op::Self) return chosen;
    return e.op == Op::Self ? apply(Op::Least, {chosen}, e.where) : nullptr;
  });
  if (minimal->form == Form::MinimalOblivious && !cycle_of(views, 1, n)) return nullptr;
  return indexed(Form::Choice, {{unwritten_variable, 0, everyone}},
                 apply(Op::Equal, {apply(Op::Size, {chosen}), number(1)}), with_parts(minimal, {views}),
                 minimal->where);
}

}  // namespace heardof
