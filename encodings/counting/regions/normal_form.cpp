// These are rules of src/simplify/rewrite.cpp, which gives their arguments, for counts that are not known yet.
#include "encodings/counting/regions/normal_form.hpp"

#include "encodings/counting/regions/budget.hpp"
#include "encodings/counting/regions/input_errors.hpp"
#include "encodings/counting/regions/shapes.hpp"

namespace heardof::venn {
namespace {

bool is_counted(const Term& term) { return term->form == Form::Crash || term->form == Form::Loss; }

bool commutes(const Term& strategy) {
  return strategy->form == Form::MinimalConservative && treats_receivers_alike(strategy->body());
}

class NormalForm {
 public:
  explicit NormalForm(const Sizes& sizes) : sizes_(sizes) {}

  Term run(const Term& term) {
    if (const auto known = done_.find(term); known != done_.end()) return known->second;
    std::vector<Term> parts;
    for (const Term& part : term->parts) parts.push_back(run(part));
    return done_[term] = rules(with_parts(term, std::move(parts)));
  }

 private:
  Term make(Form form, std::vector<Term> parts, const Term& like) {
    return rules(compose(form, std::move(parts), like->where));
  }

  Term rules(const Term& term) {
    if (term->parts.empty()) return term;
    const Term& body = term->body();
    const bool pieces = term->form == Form::Succession || term->form == Form::Repetition;
    if (pieces && term->strategy() && is_oblivious(term->parts.back())) return make(Form::Union, term->parts, term);
    if ((pieces || term->form == Form::Power) && std::all_of(term->parts.begin(), term->parts.end(), commutes)) {
      std::vector<Term> predicates;
      for (const Term& part : term->parts) predicates.push_back(part->body());
      Term minimal = compose(Form::MinimalConservative, {rules(with_parts(term, std::move(predicates)))}, term->where);
      if (pieces || term->amount->constant()) return minimal;
      // The power 0 of a strategy waits for all, whatever the past.
      const Expr never = apply(Op::Equal, {term->amount, number(0)});
      return compose(Form::Union, {minimal, indexed(Form::Choice, {}, never, when(heard_at_least(parameter(0)), 0))});
    }
    if (term->form == Form::Combination) return combination(term);
    if (term->form == Form::Power) return power(term);
    if (term->form == Form::Repetition && !term->strategy()) return repetition(term);
    if (term->form == Form::HeardOf && depth_of(body) == 0 && body->lookahead == 0 && has_total(term->parts[1], sizes_))
      return compose(Form::OnTotalPast, {body}, term->where);
    const bool any_round = term->form == Form::Open && term->binders.size() == 1 && same(term->expr, boolean(true)) &&
                           term->binders[0].from >= 1 && body->form == Form::Crash && body->count == 1 &&
                           !body->amount && same(body->expr, variable(term->binders[0].id));
    return any_round ? crash(1, number(term->binders[0].from), true, term->where) : term;
  }

  // Null if the two factors have no single term.
  Term merged(const Term& a, const Term& b) {
    if (a->total() || b->total()) return a->total() ? b : a;
    if (a->form != b->form) return nullptr;
    if (is_counted(a) && a->onward == b->onward && same(a->expr, b->expr))
      return with_amount(a, apply(Op::Add, {amount_of(a), amount_of(b)}, a->where));
    if (a->form == Form::EachRound || (commutes(a) && commutes(b)))
      return compose(a->form, {make(Form::Combination, {a->body(), b->body()}, a)}, a->where);
    return nullptr;
  }

  // A factor that stands many times becomes a power.
  Term combination(const Term& term) {
    constexpr Integer most_copies = 3;
    std::vector<std::pair<Term, Integer>> counted;
    for (const Term& part : term->parts) {
      const auto found = std::find_if(counted.begin(), counted.end(), [&](auto& one) { return same(one.first, part); });
      if (found == counted.end())
        counted.emplace_back(part, 1);
      else
        ++found->second;
    }
    std::vector<Term> kept;
    const auto keep = [&](const Term& factor) {
      for (Term& other : kept) {
        if (const Term both = merged(other, factor)) return void(other = both);
      }
      kept.push_back(factor);
    };
    for (const auto& [part, copies] : counted) {
      if (copies > most_copies) keep(rules(with_amount(compose(Form::Power, {part}, term->where), number(copies))));
      for (Integer i = 0; i < copies && copies <= most_copies; ++i) keep(part);
    }
    return with_parts(term, std::move(kept));
  }

  Term power(const Term& term) {
    const Term& body = term->body();
    if (body->total()) return body;
    if (is_counted(body)) return with_amount(body, apply(Op::Multiply, {amount_of(body), term->amount}, term->where));
    if (body->form == Form::EachRound) return with_parts(body, {rules(with_parts(term, body->parts))});
    if (body->form != Form::Combination) return term;
    std::vector<Term> factors;
    for (const Term& part : body->parts) factors.push_back(rules(with_parts(term, {part})));
    return make(Form::Combination, std::move(factors), term);
  }

  Term repetition(const Term& term) {
    const Term& body = term->body();
    const bool cellwise = body->form == Form::Product || body->form == Form::EveryRound;
    if (body->total() || body->form == Form::EachRound || body->form == Form::Repetition ||
        (cellwise && !counts_rounds(body->expr)))
      return body;
    Count count(sizes_);
    const auto budget = of_crashes(body) || body->form == Form::Loss ? budget_of(body, count) : std::nullopt;
    return budget && budget->attained ? compose(Form::EachRound, {body}, term->where) : term;
  }

  const Sizes& sizes_;
  std::map<Term, Term> done_;
};

}  // namespace

Term normal_form(const Term& term, const Sizes& sizes) { return term ? NormalForm(sizes).run(term) : term; }

bool has_total(const Term& predicate, const Sizes& sizes) {
  const std::vector<Term>& parts = predicate->parts;
  const auto has = [&](const Term& part) { return has_total(part, sizes); };
  switch (predicate->form) {
    case Form::Crash:
    case Form::Loss: return true;
    case Form::Product:
    case Form::EveryRound: return predicate->variables == 0 && true_of_total(predicate->expr, sizes);
    case Form::Union:
    case Form::Succession: return std::any_of(parts.begin(), parts.end(), has);
    case Form::Combination:
    case Form::Power:
    case Form::Repetition:
    case Form::EachRound: return std::all_of(parts.begin(), parts.end(), has);
    case Form::Open: return same(predicate->expr, boolean(true)) && has(parts[0]);
    case Form::Choice: {
      const std::vector<Expr> empty(predicate->binders.size(), constant_set({}));
      const auto body = predicate->variables == 0 && !empty.empty() ? instance(predicate, empty) : std::nullopt;
      if (!body) return false;
      if ((*body)->form != Form::Choice || !(*body)->binders.empty()) return has(*body);
      return true_of_total((*body)->expr, sizes) && has((*body)->body());
    }
    default: return false;
  }
}

}  // namespace heardof::venn
