// Eliminates the quantifier in the projection of an `every_round` onto one receiver. A minimal strategy and a claim of
// symmetry read one receiver of a predicate at a time, and that projection commutes with the four operations. For an
// `every_round` it hides the sets of the other n - 1 receivers. Take the product that allows a set S if the
// `every_round` allows all receivers to hear S. It gives a receiver nothing that the `every_round` does not. The solver
// checks the converse, in each phase of the condition's cycle and for each kind of receiver.
#include "engines/bounded/projection.hpp"

#include "analysis/condition_memory.hpp"
#include "analysis/interchangeable.hpp"
#include "simplify/conditions.hpp"
#include "simplify/rewrite.hpp"

namespace heardof {
namespace {

class Projector {
 public:
  explicit Projector(const Context& context) : context_(context) {}

  /// `one_receiver` says that the term is a predicate of which nothing else is read.
  Term visit(const Term& term, bool one_receiver) {
    if (term->form == Form::EveryRound) return one_receiver ? product_for(term) : term;
    const bool minimal = term->form == Form::MinimalOblivious || term->form == Form::MinimalConservative;
    const bool operation = !term->strategy() && term->form != Form::HeardOf;
    std::vector<Term> parts;
    for (const Term& part : term->parts)
      parts.push_back(visit(part, minimal || (one_receiver && operation && !part->strategy())));
    return with_parts(term, std::move(parts));
  }

 private:
  Term product_for(const Term& atom) {
    constexpr Work budget = million;
    for (const auto& [other, product] : known_) {
      if (same(other, atom)) return product;
    }
    const Expr heard = apply(Op::Heard, {apply(Op::CurrentRound, {})});
    const Term product = constrained(
        Form::Product, replaced(atom->expr, [&](const ExprNode& e) { return e.op == Op::HeardBy ? heard : nullptr; }),
        atom->where);
    bool complete = false;
    context_.session.within(budget, [&] { complete = gives_all(product, atom); });
    return known_.emplace_back(atom, complete ? product : atom).second;
  }

  [[nodiscard]] bool gives_all(const Term& product, const Term& atom) const {
    constexpr Integer most_queries = 64;
    const auto memory = memory_of(atom->expr, BoundsScope(context_.n));
    const auto classes = interchangeable({atom}, context_.n);
    if (atom->variables != 0 || !memory || !memory->windowed() ||
        memory->cycle.last() * std::ssize(classes) > most_queries)
      return false;
    for (Round r = 1; r <= memory->cycle.last(); ++r) {
      for (const std::vector<Process>& members : classes) {
        Problem problem(context_.session, context_.settings(), "projection");
        Frame graph = problem.collection.growing();
        problem.query.require(problem.required.condition(*atom, graph, {0, r}, {}));
        problem.query.require(!problem.required.condition(*product, graph, {0, r}, members.front()));
        if (problem.query.solve()) return false;
      }
    }
    return true;
  }

  const Context& context_;
  std::vector<std::pair<Term, Term>> known_;
};

}  // namespace

Term for_one_receiver(const Term& predicate, const Context& context) {
  const Term made = context.techniques.rewriting ? Projector(context).visit(predicate, true) : predicate;
  return made == predicate ? predicate : simplify(made, context.n, context.techniques);
}

Claim projected(const Claim& claim, const Context& context) {
  if (!context.techniques.rewriting) return claim;
  Projector projector(context);
  const auto project = [&](const Term& term, bool one_receiver) {
    const Term made = term ? projector.visit(term, one_receiver) : term;
    return made == term ? term : simplify(made, context.n, context.techniques);
  };
  const bool between_receivers = claim.relation == Relation::Symmetric || claim.relation == Relation::TotallySymmetric;
  const bool symmetry = between_receivers || claim.relation == Relation::RoundSymmetric;
  const Term left = project(claim.left, symmetry);
  // In lockstep a stall is a matter of one process's views.
  const bool views = claim.relation == Relation::Valid && left->lookahead == 0 &&
                     (context.encoding == nullptr || context.encoding == &lockstep_encoding);
  return {claim.relation, left, between_receivers ? left : project(symmetry ? claim.left : claim.right, views),
          claim.where};
}

}  // namespace heardof
