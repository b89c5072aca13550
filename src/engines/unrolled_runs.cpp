// Incremental bounded model checking, which is exact for every algorithm: one query a round, on one growing formula.
// Every prefix of a predicate extends, so the runs of the next round are those so far with one more round; and what has
// been proved of every run can be added as a fact.
#include <utility>

#include "encodings/boolean/runs.hpp"
#include "engines/evidence/bad_run.hpp"
#include "engines/registry.hpp"

namespace heardof {
namespace {

class UnrolledRounds : public Engine {
 public:
  UnrolledRounds(const Goal& goal, const Context& context)
      : context_(context), budget_(goal.bound == every_bound ? 200 * thousand : 800 * thousand) {}

  [[nodiscard]] Work budget() const override { return budget_; }

  Outcome attempt(const Goal& goal, Round to) override {
    if (goal.checked >= to) return Waiting{};
    if (!runs_) {
      problem_.emplace(context_.session, context_.settings(), "a run of an algorithm");
      frame_.emplace(problem_->collection.growing());
      runs_.emplace(goal.invariance(), *problem_);
      predicate_ = goal.invariance().predicate;
    }
    while (runs_->rounds() <= goal.checked) {
      const RunUnrolling::Ending ending = runs_->extend();
      for (const Lit bad : {ending.erroneous, ending.broken}) {
        if (bad == no) continue;
        const auto model = runs_->rounds() > goal.checked ? run_with(bad) : std::nullopt;
        if (model) return refuted_by(runs_->trace_in(*model, bad == ending.erroneous), goal, context_);
        problem_->query.require(!bad);
      }
    }
    return Proved{runs_->rounds()};
  }

  bool may_reach(const Step& assignment) override {
    const Lit reached = runs_->reached(assignment);
    if (reached.fixed()) return reached == yes;
    if (!example_ || !(*example_)(reached)) example_ = run_with(reached);
    return example_.has_value();
  }

 private:
  // The predicate is written out only for the rounds that are asked about.
  std::optional<Model> run_with(Lit wanted) {
    if (std::exchange(required_, runs_->rounds()) < runs_->rounds()) problem_->require(predicate_, *frame_, required_);
    return problem_->query.solve({wanted});
  }

  const Context& context_;
  Work budget_;
  std::optional<Problem> problem_;
  std::optional<Frame> frame_;
  std::optional<RunUnrolling> runs_;
  Term predicate_;
  Round required_ = 0;
  std::optional<Model> example_;
};

}  // namespace

std::unique_ptr<Engine> runs_engine(const Goal& goal, const Context& context) {
  return std::make_unique<UnrolledRounds>(goal, context);
}

}  // namespace heardof
