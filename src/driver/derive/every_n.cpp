// The minimal oblivious strategy has a closed form if it is a threshold, or the condition of a product. The thresholds
// that are tried are the bounds on Q in the answer to "when is wait(Q) valid?", alone and in pairs. One counts only if
// the two strategies are then proved equal at every instance.
#include "driver/derive/every_n.hpp"

#include <fmt/format.h>

#include <set>

#include "driver/derive/derive.hpp"
#include "driver/every_n/condition.hpp"
#include "driver/every_n/decide.hpp"
#include "driver/every_n/instances.hpp"
#include "encodings/counting/regions/over_approximation.hpp"
#include "encodings/counting/regions/shapes.hpp"

namespace heardof {
namespace {

// A term of a Family, written out for an instance.
Term term_at(const Term& term, const Term& symbolic, const Term& concrete, const Instance& instance) {
  if (term == symbolic) return concrete;
  if (term->form == Form::When) return when(at_instance(term->expr, instance), 0, term->where);
  if (term->form == Form::Product) return constrained(Form::Product, at_instance(term->expr, instance), term->where);
  std::vector<Term> parts = term->parts;
  for (Term& part : parts) part = term_at(part, symbolic, concrete, instance);
  return with_parts(term, std::move(parts));
}

// The family with another claim about its predicate, around which there are only conditions and heard-of predicates.
Family asking(const Family& family, const Claim& claim) {
  Family other = family;
  other.statement = claim;
  other.at = [&family, claim](const Instance& instance) {
    const Term concrete = core_of(family.at(instance)).left;
    Claim made = claim;
    for (Term* side : {&made.left, &made.right}) {
      if (*side) *side = term_at(*side, core_of(*family.statement).left, concrete, instance);
    }
    return Statement(made);
  };
  return other;
}

bool mentions(const z3::expr& term, const z3::expr& unknown) {
  for (unsigned i = 0; i < term.num_args(); ++i) {
    if (mentions(term.arg(i), unknown)) return true;
  }
  return z3::eq(term, unknown);
}

// A bound that also has Q under a remainder is no threshold.
std::vector<std::string> likely_thresholds(const Family& family, const Term& predicate, Sizes sizes) {
  constexpr std::size_t most_paired = 10;
  const z3::expr quorum = sizes.values.emplace_back(fresh_integer(sizes.session, "quorum"));
  const Term wait = when(heard_at_least(parameter(std::ssize(family.names))), 0);
  const Shadow stalls =
      shadow_of(over_approximate(Claim{Relation::Valid, wait, predicate, {}}, all_rounds, sizes).formula, sizes);
  std::set<std::string> found;
  for (const LinearSum& bound : stalls.bounds) {
    const std::int64_t factor = -bound.factor_of(quorum.id());
    if (factor <= 0) continue;
    LinearSum most = LinearSum::of_atom(quorum).times(factor).add(bound).plus(-1);
    if (mentions(most.term(quorum.ctx()), quorum)) continue;
    if (factor > 1) most = LinearSum::of_atom(most.term(quorum.ctx()) / quorum.ctx().int_val(factor));
    found.insert(Wording(family.names, sizes).number(most));
  }
  std::vector<std::string> texts(found.begin(), found.end());
  std::stable_sort(texts.begin(), texts.end(), [](auto& a, auto& b) { return a.size() < b.size(); });
  for (std::size_t i = 0; i < found.size() && found.size() <= most_paired; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      for (const char* pick : {"min", "max"}) texts.push_back(fmt::format("{}({}, {})", pick, texts[j], texts[i]));
    }
  }
  return texts;
}

// What is between the brackets of `product(...)`, if that is all of the text.
std::optional<std::string> condition_in(const std::string& text) {
  constexpr std::string_view opening = "product(";
  if (!text.starts_with(opening) || text.find('#') != std::string::npos) return std::nullopt;
  std::size_t end = opening.size();
  for (int depth = 1; end < text.size() && depth > 0; ++end) depth += text[end] == '(' ? 1 : text[end] == ')' ? -1 : 0;
  return end == text.size() ? std::optional(text.substr(opening.size(), end - opening.size() - 1)) : std::nullopt;
}

// Fills in the texts, and gives the strategy's condition.
Expr closed_form(const Family& family, const std::string& text, const Context& context, Derivation& made) {
  const Term predicate = core_of(*family.statement).left;
  Sizes sizes = sizes_of(family, context.session);
  std::optional<Uncountable> nonlinear;
  sizes.assumed = domain_of(family, sizes, nonlinear);
  const Term minimal = compose(Form::MinimalOblivious, {predicate}, predicate->where);
  const auto is_minimal = [&](const Expr& condition) {
    const Claim equal{Relation::Equal, when(condition, 0), minimal, predicate->where};
    return !Candidates(sizes, *sizes.assumed).any(over_approximate(equal, 1, sizes).formula);
  };
  const auto own = predicate->form == Form::Product ? condition_in(text) : std::nullopt;
  if (own && !predicate->expr->reads.self && !reads_the_round(predicate->expr)) {
    made.strategy = fmt::format("when({})", *own);
    made.heard_of = text;
    return predicate->expr;
  }
  for (const std::string& threshold : likely_thresholds(family, predicate, sizes)) {
    Expr condition = heard_at_least(Wording(family.names, sizes).parsed(threshold + " <= n")->args.at(0));
    if (!is_minimal(condition)) continue;
    made.strategy = fmt::format("wait({})", threshold);
    made.heard_of = fmt::format("product(size(heard) >= {})", threshold);
    return condition;
  }
  throw GaveUp("the minimal oblivious strategy has no closed form that was found for every instance; give n a value");
}

}  // namespace

Derivation derive(const Family& family, const std::string& text, Round rounds, const Context& context) {
  const auto ask = [&](const Family& question) {
    return decide(question, {rounds, patience_to_derive}, context, decide_statement);
  };
  const Decision defined = decide(family, {all_rounds, patience_to_derive}, context, decide_statement);
  if (defined.verdict == Verdict::Fails) {
    throw InputError("this mentions ho(f, P) where f is not valid for P; check that claim to see the stall",
                     family.statement ? core_of(*family.statement).where : Location());
  }
  if (defined.verdict == Verdict::Unknown || !family.statement)
    throw GaveUp(family.obstacle ? family.obstacle->what() : defined.reason);
  const Term predicate = core_of(*family.statement).left;
  Derivation made;
  Expr condition;
  try {
    condition = closed_form(family, text, context, made);
  } catch (const Uncountable& error) {
    throw GaveUp(fmt::format("counting cannot express {}", error.what()));
  }
  const Term generated = compose(Form::HeardOf, {when(condition, 0), predicate});
  const Term conservative = compose(Form::HeardOf, {compose(Form::MinimalConservative, {predicate}), predicate});
  const Location where = predicate->where;
  made.exact = ask(asking(family, {Relation::Equal, generated, constrained(Form::Product, condition), where}));
  if (made.exact.counterexample && !made.exact.counterexample->reversed)
    throw InternalError("the derived strategy generates more than its product");
  made.domination = {Relation::Dominates, generated, conservative, where};
  made.dominates_conservative = ask(asking(family, made.domination));
  made.contains_total = ask(asking(family, {Relation::Included, total(), predicate, where}));
  made.round_symmetric = ask(asking(family, {Relation::RoundSymmetric, predicate, nullptr, where}));
  return made;
}

}  // namespace heardof
