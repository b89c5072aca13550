// The budget of a term is the most senders that one receiver can lack in one round. What a combination lacks is the
// union of what its factors lack, and a set can be split in any way, so budget(P * Q) = budget(P) + budget(Q). In the
// other operations each cell comes from one part. A part can be used at any round, since a succession may switch before
// round 1 or never, so these operations have the greatest budget of their parts.
#include "encodings/counting/regions/budget.hpp"

#include "encodings/counting/regions/shapes.hpp"
#include "encodings/counting/regions/values.hpp"

namespace heardof::regions {
namespace {

z3::expr is_negative(const z3::expr& a) { return below(a, a.ctx().int_val(0)); }

std::optional<Budget> find_budget(const Term& term, Count& count) {
  if (term->form == Form::Crash || term->form == Form::Loss) {
    const bool timeless = term->form == Form::Loss || (term->onward && same(term->expr, number(1)));
    return Budget{value_of(amount_of(term), {}, count), timeless};
  }
  if (term->form == Form::When || term->form == Form::Product) {
    const Expr threshold = threshold_in(term->expr);
    if (!threshold) return std::nullopt;
    return Budget{folded(count.sizes.n() - value_of(threshold, {}, count)), true};
  }
  if (term->parts.empty() || term->form == Form::Intersection) return std::nullopt;
  std::optional<Budget> budget = find_budget(term->body(), count);
  if (!budget) return std::nullopt;
  switch (term->form) {
    case Form::Power:
      return Budget{product_of(budget->most, value_of(term->amount, {}, count), term->where), budget->attained};
    case Form::Repetition:
    case Form::EachRound:
    case Form::OnTotalPast:
    case Form::MinimalOblivious: return budget;
    case Form::Union:
    case Form::Succession:
    case Form::Combination: break;
    default: return Budget{budget->most, false};
  }
  for (std::size_t i = 1; i < term->parts.size(); ++i) {
    const auto next = find_budget(term->parts[i], count);
    if (!next) return std::nullopt;
    const bool adds = term->form == Form::Combination;
    budget = {adds ? combined(budget->most, next->most) : greater_of(budget->most, next->most),
              budget->attained && next->attained};
  }
  return budget;
}

}  // namespace

std::optional<Budget> budget_of(const Term& term, Count& count) {
  try {
    return find_budget(term, count);
  } catch (const Uncountable&) {
    return std::nullopt;
  }
}

z3::expr combined(const z3::expr& a, const z3::expr& b) {
  if (numeral_of(a) == 0 || numeral_of(b) == 0) return folded(a + b);
  return choose(either(is_negative(a), is_negative(b)), a.ctx().int_val(-1), folded(a + b));
}

std::optional<z3::expr> most_faults(const Term& predicate, Faults what, Count& count) {
  const Form form = predicate->form;
  if (form == Form::Loss || (form == Form::Crash && what == Faults::Senders))
    return value_of(amount_of(predicate), {}, count);
  if (form != Form::Union && form != Form::Succession && form != Form::Combination && form != Form::Power &&
      form != Form::Open)
    return std::nullopt;
  z3::expr most = count.numeral(0);
  for (const Term& part : predicate->parts) {
    const auto own = most_faults(part, what, count);
    if (!own) return std::nullopt;
    most = form == Form::Union ? greater_of(most, *own) : folded(most + *own);
  }
  return form == Form::Power ? product_of(most, value_of(predicate->amount, {}, count), predicate->where) : most;
}

}  // namespace heardof::regions
