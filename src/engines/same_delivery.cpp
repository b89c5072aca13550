// A simulation argument. For `ho(f, P) <= ho(g, Q)` with P within Q, let g run on the very collection that f ran on, in
// lockstep, with no early messages. There are two plain ways to deliver the late ones: at once, so that each move sees
// all that is delivered of the past; or, where neither looks ahead, just when f had them. If one way has g accept, in
// every round so far and for every process, whichever set f can leave the round with, then g produces each heard-of
// collection of f. That is a query about one process's state, with no quantifier over executions.
#include "engines/bounded/symmetry.hpp"
#include "engines/registry.hpp"
#include "simplify/composition.hpp"

namespace heardof {
namespace {

class SameDelivery : public Engine {
 public:
  SameDelivery(const Claim& goal, const Context& context) : goal_(goal), context_(context), ways_{Late::AtOnce} {
    if (goal.left->body()->lookahead == 0 && goal.right->body()->lookahead == 0) ways_.push_back(Late::AsBefore);
  }

  Outcome attempt(const Goal& goal, Round to) override {
    while (goal.checked < to && !ways_.empty()) {
      if (passed_ > goal.checked) return Proved{passed_};
      if (serves(ways_.front(), passed_ + 1)) {
        ++passed_;
      } else {
        ways_.erase(ways_.begin());
        passed_ = 0;
      }
    }
    return ways_.empty() ? Outcome(Exhausted{}) : Waiting{};
  }

 private:
  enum class Late { AtOnce, AsBefore };

  [[nodiscard]] bool serves(Late way, Round round) const {
    const int n = context_.n;
    const Symmetry symmetry(goal_, context_, round);
    for (const Process p : symmetry.representatives()) {
      Problem problem(context_.session, context_.settings(), "the same deliveries");
      Circuit& c = problem.circuit;
      // The symbolic collection is what f holds, which is what the senders are sorted by.
      Grid<RowPtr> delivered(1, round, nullptr);
      const auto all_of_round = [&](Round r) {
        if (delivered(r)) return delivered(r);
        Lits lits = problem.collection.row(r, p)->may;
        for (const Process k : processes(n))
          lits[k.index()] = c.either(lits[k.index()], !c.variable({"lost", {r, k.number(), p.number()}}));
        return delivered(r) = exact_row(lits);
      };
      Frame theirs(
          [&](Round r, Process) {
            if (r > round) return exact_row(Lits(n, no));
            return r < round && way == Late::AtOnce ? all_of_round(r) : problem.collection.row(r, p);
          },
          p);
      problem.query.require(problem.outside(goal_.right->body(), theirs, round));
      Frame ours([&](Round r, Process) { return r > round ? nullptr : problem.collection.row(r, p); }, p);
      problem.require(goal_.left->body(), ours, round);
      Frame network([&](Round r, Process) {
        if (delivered(r)) return delivered(r);
        return problem.collection.cells().contains({r, p}) ? row_above(problem.collection.row(r, p)->may) : nullptr;
      });
      network.only = p;
      problem.require(goal_.left->parts[1], network, round);
      symmetry.order_senders(problem, {{p}});
      if (problem.query.solve()) return false;
    }
    return true;
  }

  Claim goal_;
  const Context& context_;
  std::vector<Late> ways_;
  /// The first of the ways has served every round up to this one.
  Round passed_ = 0;
};

}  // namespace

std::unique_ptr<Engine> same_delivery_engine(const Goal& goal, const Context& context) {
  const Claim& claim = goal.claim();
  const bool applies = context.techniques.lemmas && claim.left->form == Form::HeardOf &&
                       claim.right->form == Form::HeardOf &&
                       follows(claim.left->parts[1], claim.right->parts[1], context.n);
  return applies ? std::make_unique<SameDelivery>(claim, context) : nullptr;
}

}  // namespace heardof
