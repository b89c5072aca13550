// Solves exists x. not exists y. condition(x, y) by refinement with model-based projection (Komuravelli, Gurfinkel and
// Chaki, 2014). A Boolean flag stands for each inner "exists y", and at first the solver is free to make it false. If
// some y satisfies the condition at the model's x, then y is projected away, which gives the lemma "region(x) implies
// flag" for a whole region around the model. Every lemma is valid, so "no model" can be trusted at any time.
#include "encodings/counting/regions/formula.hpp"

#include "solver/projection.hpp"

namespace heardof::regions {
namespace {

constexpr int most_lemmas = 400;

}  // namespace

Formula::Formula(const Sizes& sizes, const z3::expr& body, std::vector<Hidden> hidden)
    : session_(sizes.session), solver_(sizes.session, "counting"), known_(body), hidden_(std::move(hidden)) {
  if (sizes.assumed) solver_.require(*sizes.assumed);
  solver_.require(body);
}

void Formula::learn(const Hidden& hidden, const z3::model& model) {
  const z3::expr region =
      project(hidden.condition, model, [&](const z3::expr& unknown) { return hidden.unknowns.contains(unknown.id()); });
  const z3::expr lemma = z3::implies(region, hidden.flag);
  solver_.require(lemma);
  known_ = known_ && lemma;
  ++lemmas_;
  ++session_.statistics.refinements;
}

std::optional<z3::model> Formula::witness(const Hidden& hidden, const z3::model& model) {
  if (!inner_) inner_.emplace(session_, "counting: a witness");
  z3::expr_vector parts(session_.z3());
  parts.push_back(hidden.condition);
  for (const z3::expr& unknown : unknowns_in(hidden.condition)) {
    if (!hidden.unknowns.contains(unknown.id())) parts.push_back(unknown == model.eval(unknown, true));
  }
  return inner_->solve(z3::mk_and(parts));
}

std::optional<z3::model> Formula::solve(const z3::expr& extra) {
  while (true) {
    std::optional<z3::model> model = solver_.solve(extra);
    const int before = lemmas_;
    for (const Hidden& hidden : hidden_) {
      if (!model || holds_in(*model, hidden.flag)) continue;
      if (const auto found = witness(hidden, *model)) learn(hidden, *found);
    }
    if (lemmas_ == before) return model;
    if (lemmas_ > most_lemmas) throw GaveUp("counting met too many ways in which the right side can hold");
  }
}

bool Formula::saturate(const z3::expr& extra) {
  for (const Hidden& hidden : hidden_) {
    while (const auto model = solver_.solve(extra && hidden.condition && !hidden.flag)) {
      if (lemmas_ > most_lemmas) return false;
      learn(hidden, *model);
    }
  }
  return true;
}

std::vector<z3::expr> unknowns_in(const z3::expr& formula) {
  std::vector<z3::expr> found;
  std::set<unsigned> seen;
  for (std::vector<z3::expr> open{formula}; !open.empty();) {
    const z3::expr e = open.back();
    open.pop_back();
    if (!e.is_app() || !seen.insert(e.id()).second) continue;
    if (e.is_const() && e.decl().decl_kind() == Z3_OP_UNINTERPRETED) found.push_back(e);
    for (unsigned i = 0; i < e.num_args(); ++i) open.push_back(e.arg(i));
  }
  return found;
}

}  // namespace heardof::regions
