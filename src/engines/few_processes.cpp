// An over-approximation of `ho(f, P)` on the left of an inclusion, where f looks ahead. The exact formula orders all
// moves, which is too costly for a large n. Here only the first few processes must obey f, and the others may hear
// anything. That gives a larger predicate: if it lies within the right side, so does the real one. Where all processes
// are interchangeable, any collection can be renamed so that the receivers that lack something in the round at hand
// come first, and those are the ones that can break the claim.
#include "engines/bounded/probe.hpp"
#include "engines/bounded/symmetry.hpp"
#include "engines/registry.hpp"

namespace heardof {
namespace {

class FewProcesses : public Engine {
 public:
  explicit FewProcesses(const Context& context) : context_(context) {}

  Outcome attempt(const Goal& goal, Round to) override {
    if (goal.checked >= to) return Waiting{};
    const Round round = goal.checked + 1;
    Problem problem(context_.session, context_.settings(), "a few processes");
    Circuit& c = problem.circuit;
    Frame right = problem.collection.growing();
    right.from = round;
    problem.query.require(problem.outside(goal.claim().right, right, round));
    const auto complete = [&](int i) { return c.all(problem.collection.row(round, Process::at(i))->may); };
    for (int i = 1; i < context_.n; ++i) problem.query.require(c.implies(complete(i - 1), complete(i)));
    Frame left = problem.collection.frozen();
    left.examined = ProcessSet::all(few_processes(context_.n));
    problem.require(goal.claim().left, left, round);
    return problem.query.solve() ? Outcome(Exhausted{}) : Proved{round};
  }

  [[nodiscard]] Work budget() const override { return 8 * million; }

 private:
  const Context& context_;
};

}  // namespace

std::unique_ptr<Engine> few_processes_engine(const Goal& goal, const Context& context) {
  const Claim& claim = goal.claim();
  const bool applies = context.techniques.lemmas && claim.left->form == Form::HeardOf &&
                       claim.left->body()->lookahead > 0 && round_by_round(claim.right) &&
                       Symmetry(claim, context).anonymous();
  return applies ? std::make_unique<FewProcesses>(context) : nullptr;
}

}  // namespace heardof
