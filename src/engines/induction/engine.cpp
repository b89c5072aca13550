// k-induction as an engine. The argument is in induction.cpp.
#include <fmt/format.h>

#include "engines/bounded/symmetry.hpp"
#include "engines/induction/induction.hpp"
#include "engines/registry.hpp"

namespace heardof {
namespace {

class InductionEngine : public Engine {
 public:
  explicit InductionEngine(const Context& context) : context_(context) {}

  Outcome attempt(const Goal& goal, Round /*to*/) override {
    if (!goal.ripe() || !goal.defined_for_ever) return Waiting{};
    const Claim& claim = goal.claim();
    const auto depth = prove_by_induction(claim.left, claim.right, Symmetry(claim, context_).representatives(),
                                          context_.session, context_.settings());
    if (!depth) return Exhausted{};
    return Proved{every_bound,
                  {fmt::format("induction: {}-induction over the rounds, with its invariant checked again", *depth),
                   "induction", *depth}};
  }

 private:
  const Context& context_;
};

}  // namespace

std::unique_ptr<Engine> induction_engine(const Goal& goal, const Context& context) {
  return goal.far(context.techniques.lemmas && context.techniques.thresholds)
             ? std::make_unique<InductionEngine>(context)
             : nullptr;
}

}  // namespace heardof
