#include "encodings/counting/regions/input_errors.hpp"

#include "encodings/counting/regions/members.hpp"
#include "encodings/counting/regions/shapes.hpp"
#include "encodings/counting/regions/values.hpp"

namespace heardof::regions {
namespace {

using Variables = std::map<Integer, z3::expr>;

// Gives the view receivers that hear all, enough of them to show that the condition is false if it is.
z3::expr refuses_total(const Expr& condition, View& view, Count& count) {
  constexpr int most_asked = 4;
  z3::expr place = view.last >= 1;
  const auto refused = [&](const Expr& asked, int receivers) {
    while (std::ssize(view.receivers) < receivers)
      view.receivers.emplace_back(some_receiver(count, place)).rows = {count.regions.all()};
    return both(place, negated(value_of(asked, EvaluationPoint{view, count.numeral(0)}, count)));
  };
  try {
    return refused(for_one_receiver(condition), 1);
  } catch (const Uncountable&) {
    const auto needed = receivers_to_show(condition, false);
    if (!needed || *needed > most_asked) throw;
    return refused(condition, *needed);
  }
}

class Errors {
 public:
  explicit Errors(const Sizes& sizes) : sizes_(sizes), found_(sizes.session.z3().bool_val(false)) {}

  void visit(const Term& term, bool alternative) {
    if (unions_.empty() && !seen_.emplace(term, alternative).second) return;
    for (const Expr& e : {term->expr, term->amount}) {
      if (e) faults(e, 0);
    }
    const bool binds = term->form == Form::Choice || term->form == Form::Open;
    const bool unites = binds || term->form == Form::Union;
    if (unites && !alternative) {
      candidate([&](Count& count, const Variables& variables) {
        return negated(count.regions.hide([&] { return has_instance(term, variables, count); }));
      });
    }
    if (term->form == Form::Crash && !term->expr->constant())
      candidate([&](Count& count, const Variables& variables) { return value_of(term->expr, variables, count) < 1; });
    if (term->form == Form::Product || term->form == Form::EveryRound)
      candidate([&](Count& count, const Variables& variables) { return empty(term, variables, count); });
    if (binds) unions_.push_back(term);
    for (const Term& part : term->parts) visit(part, unites);
    if (binds) unions_.pop_back();
  }

  [[nodiscard]] const z3::expr& found() const { return found_; }

 private:
  // For some values that the unions around choose.
  void candidate(const std::function<z3::expr(Count&, const Variables&)>& wrong) {
    Count count(sizes_);
    Variables variables;
    z3::expr body = count.truth(true);
    for (const Term& term : unions_) body = both(body, choose_binders(term, variables, count));
    body = both(body, wrong(count, variables));
    if (body.is_false()) return;
    Formula formula = count.regions.close(body);
    if (!formula.solve(count.truth(true))) return;
    formula.saturate(count.truth(true));
    found_ = either(found_, formula.known());
  }

  static z3::expr has_instance(const Term& term, Variables variables, Count& count) {
    if (term->form == Form::Choice || term->form == Form::Open) {
      const z3::expr chosen = choose_binders(term, variables, count);
      return both(chosen, has_instance(term->body(), variables, count));
    }
    z3::expr any = count.truth(term->form != Form::Union);
    for (std::size_t i = 0; i < term->parts.size() && !any.is_true(); ++i)
      any = either(any, has_instance(term->parts[i], variables, count));
    return any;
  }

  // An every_round allows something if it allows all to hear the same.
  static z3::expr empty(const Term& term, const Variables& variables, Count& count) {
    View view{count.regions.integer("round"), {}, false, false, false, {}, variables};
    z3::expr refuses = refuses_total(term->expr, view, count);
    try {
      return both(refuses, negated(count.regions.hide([&] {
                    view.receivers[0].rows = {count.regions.above(count.regions.none())};
                    return value_of(for_one_receiver(term->expr), EvaluationPoint{view, count.numeral(0)}, count);
                  })));
    } catch (const Uncountable&) {
      return refuses;
    }
  }

  // `processes` has a bit for each variable whose values are processes.
  void faults(const Expr& e, std::uint64_t processes) {
    const Expr last = e->args.empty() ? nullptr : e->args.back();
    if (e->op == Op::Index) throw Uncountable("an array, such as one of stakes", e->where);
    if (e->op == Op::Least || e->op == Op::Greatest)
      throw Uncountable("the least or greatest member of a set", e->where);
    if ((e->op == Op::Divide || e->op == Op::Modulo) && !same(last, parameter(0)) &&
        (!last->constant() || last->number == 0))
      throw Uncountable("a division by something other than a positive constant", e->where);
    if (e->op == Op::HeardBy && last->constant()) {
      candidate([&](Count& count, const Variables&) {
        return negated(count.regions.has(count.regions.all(), count.numeral(last->number)));
      });
    } else if (e->op == Op::HeardBy && (last->op != Op::Variable || (processes & bit_of(last->number)) == 0)) {
      throw Uncountable("a receiver that is neither a constant nor the variable of a quantifier", last->where);
    }
    for (std::size_t i = 0; i < e->args.size(); ++i) {
      if (e->binds() && i == 1)
        processes =
            has_only_processes(e->args[0], sizes_) ? processes | bit_of(e->number) : processes & ~bit_of(e->number);
      faults(e->args[i], processes);
    }
  }

  const Sizes& sizes_;
  z3::expr found_;
  std::vector<Term> unions_;
  std::set<std::pair<Term, bool>> seen_;
};

}  // namespace

bool true_of_total(const Expr& condition, const Sizes& sizes) {
  try {
    Count count(sizes);
    View view{count.regions.integer("round"), {}};
    const z3::expr refuses = refuses_total(condition, view, count);
    return refuses.is_false() || !count.regions.close(refuses).solve(count.truth(true));
  } catch (const Uncountable&) {
    return false;
  }
}

z3::expr possible_errors(const Claim& claim, const Sizes& sizes) {
  Errors errors(sizes);
  for (const Term& term : {claim.left, claim.right}) {
    if (term) errors.visit(term, false);
  }
  return errors.found();
}

}  // namespace heardof::regions
