// A heard-of predicate on the left of an inclusion is replaced by a `product` that contains it, or one on the right by
// a `product` that it contains. That gives a stronger goal that is cheaper to check, and the goal holds as far as that
// one does. If it fails, that says nothing, and the round is left to the other engines.
#include "engines/bounded/probe.hpp"
#include "engines/registry.hpp"
#include "simplify/envelope.hpp"
#include "simplify/rewrite.hpp"

namespace heardof {
namespace {

std::optional<Claim> relaxation_of(const Claim& goal, bool repeating, const Context& context) {
  if (!context.techniques.lemmas) return std::nullopt;
  Claim relaxed = goal;
  if (goal.right->form == Form::HeardOf) {
    relaxed.right = simplify(product_inside(goal.right, context.n, repeating), context.n, context.techniques);
    return relaxed.right ? std::optional(relaxed) : std::nullopt;
  }
  if (goal.left->form != Form::HeardOf || !round_by_round(goal.right)) return std::nullopt;
  relaxed.left = simplify(product_around(goal.left, context.n, repeating), context.n, context.techniques);
  return relaxed;
}

class ProductBound : public Engine {
 public:
  ProductBound(const Claim& relaxed, Round bound, const Context& context)
      : search_(context.search({relaxed, bound}, context)) {}

  Outcome attempt(const Goal& goal, Round to) override {
    if (!search_) return Exhausted{};
    const Outcome outcome = search_->advance(to);
    const auto* failure = std::get_if<Refuted>(&outcome);
    Proved proved{failure != nullptr ? failure->round - 1 : search_->goal().checked};
    if (const auto* inner = std::get_if<Proved>(&outcome)) {
      proved.proof = inner->proof;
      proved.proof.argument.insert(0, "product bound, then ");
    } else {
      search_.reset();
    }
    return proved.up_to > goal.checked ? Outcome(proved) : Waiting{};
  }

  [[nodiscard]] std::optional<Round> expects() const override {
    return search_ ? search_->goal().expected : std::nullopt;
  }

 private:
  std::unique_ptr<Search> search_;
};

}  // namespace

std::unique_ptr<Engine> product_bound_engine(const Goal& goal, const Context& context) {
  const auto relaxed = relaxation_of(goal.claim(), goal.bound == every_bound, context);
  return relaxed ? std::make_unique<ProductBound>(*relaxed, goal.bound, context) : nullptr;
}

}  // namespace heardof
