// A formula over n and the parameters that is true of every instance that fails, and perhaps of others. It takes in an
// instance if that may be an input error, or if one of the claim's goals may fail there: the validity of each heard-of
// predicate's strategy, and then the claim's own inclusions. Where an earlier goal fails, the formula of a later one
// means nothing, which is harmless because the instance is taken in already.
#include "encodings/counting/regions/over_approximation.hpp"

#include <map>
#include <tuple>
#include <utility>

#include "encodings/counting/regions/input_errors.hpp"
#include "encodings/counting/regions/query.hpp"
#include "encodings/counting/regions/rules.hpp"
#include "terms/statement.hpp"

namespace heardof {
namespace regions {
namespace {

class OverApproximator {
 public:
  OverApproximator(Round rounds, const Sizes& sizes) : rounds_(rounds), sizes_(sizes), z3_(sizes.session.z3()) {}

  OverApproximation run(const Claim& claim) {
    OverApproximation all{possible_errors(claim, sizes_), true, "counting: no sizes of the sets in play make it fail"};
    if (!all.formula.is_false()) mark_inexact(all, "the instances at which a predicate is empty or a condition faults");
    const z3::expr always = z3_.bool_val(true);
    const bool valid = claim.relation == Relation::Valid;
    obligations(valid ? compose(Form::HeardOf, {claim.left, claim.right}, claim.where) : claim.left, always, false,
                all);
    if (!valid && claim.right) obligations(claim.right, always, false, all);
    if (valid || claim.relation == Relation::Defined) return all;
    const bool equality = claim.relation == Relation::Equal;
    const Relation relation = equality || claim.relation == Relation::Dominates ? Relation::Included : claim.relation;
    add(all, of_goal({relation, claim.left, claim.right, claim.where}, rounds_));
    if (equality) add(all, of_goal({relation, claim.right, claim.left, claim.where}, rounds_));
    return all;
  }

 private:
  static void mark_inexact(OverApproximation& approximation, const std::string& why) {
    if (std::exchange(approximation.exact, false)) approximation.obstacle = why;
  }
  static void add(OverApproximation& all, const OverApproximation& more) {
    all.formula = either(all.formula, more.formula);
    if (!more.exact) mark_inexact(all, more.obstacle);
  }
  [[nodiscard]] OverApproximation none() const { return {z3_.bool_val(false), true, ""}; }

  // The term is part of the claim only at the instances that are `kept` by the filters around it. Under some forms it
  // is `unsure` whether, or for which rounds, a heard-of predicate is needed, so it is taken for all.
  void obligations(const Term& term, const z3::expr& kept, bool unsure, OverApproximation& all) {
    if (!seen_.try_emplace({term, kept.id(), unsure}, kept).second) return;
    const bool heard_of = term->form == Form::HeardOf;
    const auto is_heard_of = [](const TermNode& t) { return t.form == Form::HeardOf; };
    const bool filtered = (term->form == Form::Choice || term->form == Form::Open) && term->expr->reads.parameters &&
                          any_subterm(term, is_heard_of);
    const bool further = term->form == Form::MinimalOblivious || term->form == Form::Power ||
                         (heard_of && term->body()->lookahead > 0) || (filtered && term->expr->reads.variables != 0);
    const z3::expr inside = filtered ? both(kept, linear(instance_filter(term->expr), sizes_)) : kept;
    for (const Term& part : term->parts) obligations(part, inside, unsure || further, all);
    if (!heard_of) return;
    OverApproximation own =
        of_goal({Relation::Valid, term->parts[0], term->parts[1], term->where}, unsure ? all_rounds : rounds_);
    own.formula = both(kept, own.formula);
    if (unsure && !own.formula.is_false()) mark_inexact(own, "a heard-of predicate in this place");
    add(all, own);
  }

  OverApproximation of_goal(Claim goal, Round rounds) {
    goal.left = normal_form(goal.left, sizes_);
    goal.right = normal_form(goal.right, sizes_);
    if (holds_by_budget(goal, sizes_)) return none();
    std::optional<OverApproximation> windowed;
    std::optional<Uncountable> obstacle;
    try {
      windowed = of_query(*CountingQuery::of(goal, std::nullopt, sizes_), rounds);
      if (windowed->exact) return *windowed;
    } catch (const Uncountable& error) {
      obstacle = error;
    }
    if (holds_by_parts(goal, sizes_)) return none();
    try {
      if (auto whole = written_out(goal, rounds); whole && (whole->exact || !windowed)) return *whole;
    } catch (const Uncountable& error) {
      obstacle = error;
    }
    if (windowed) return *windowed;
    throw Uncountable(*obstacle);
  }

  // Empty if there are too many rounds, or they take too much work.
  std::optional<OverApproximation> written_out(const Claim& goal, Round rounds) {
    constexpr Round most_rounds = 24;
    constexpr Work budget = 10 * million;
    if (rounds == all_rounds || rounds > most_rounds) return std::nullopt;
    OverApproximation all = none();
    const bool finished = sizes_.session.within(budget, [&] {
      for (Round round = 1; round <= rounds; ++round)
        add(all, of_query(*CountingQuery::of(goal, round, sizes_), rounds));
    });
    return finished ? std::optional(all) : std::nullopt;
  }

  OverApproximation of_query(CountingQuery& query, Round rounds) {
    const z3::expr in_time = rounds == all_rounds ? z3_.bool_val(true) : query.round() <= rounds;
    const bool saturated = query.formula().saturate(in_time);
    if (saturated && !query.formula().solve(in_time)) return none();
    OverApproximation found{in_time && query.formula().known(), true, ""};
    if (query.obstacle()) mark_inexact(found, query.obstacle()->what());
    if (!saturated) mark_inexact(found, "all the ways in which the right side can hold");
    return found;
  }

  Round rounds_;
  const Sizes& sizes_;
  z3::context& z3_;
  /// It holds each formula, so that its number is not given to another.
  std::map<std::tuple<Term, unsigned, bool>, z3::expr> seen_;
};

}  // namespace
}  // namespace regions

OverApproximation over_approximate(const Claim& claim, Round rounds, const Sizes& sizes) {
  return regions::OverApproximator(rounds, sizes).run(claim);
}

}  // namespace heardof
