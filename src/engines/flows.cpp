// Counting how many processes move from round to round, as an engine. The argument is in encodings/counting/flows.
//
// Without jumps and settings, a Deployment has the executions of a plain claim of validity and means the same. So this
// also takes a plain rule that looks ahead, for which clauses would have to order the moves of all n processes.
#include <fmt/format.h>

#include "encodings/counting/flows/count.hpp"
#include "engines/deployed/least.hpp"
#include "engines/evidence/oracle.hpp"
#include "engines/input_checks/rules.hpp"
#include "engines/registry.hpp"

namespace heardof {
namespace {

class Flows : public Engine {
 public:
  Flows(Deployment claim, const Context& context, Work budget)
      : claim_(std::move(claim)), context_(context), budget_(budget) {}

  Outcome attempt(const Goal& goal, Round to) override {
    const Sizes sizes = Sizes::fixed(context_.session, context_.n);
    if (!counted_) {
      SolverOracle oracle(context_.session, context_.n);
      Definitions definitions(context_.n, &oracle);
      counted_ = count_deployment(claim_, goal.bound == every_bound ? all_rounds : goal.bound, sizes, definitions);
    }
    if (counted_->for_ever) {
      if (well_formed_throughout(claim_, sizes)) return Proved{every_bound, {"counting", "window"}};
      // If the rule is an input error in a round that can be written out, this names that round.
      unrolling::check_rule(Rule(claim_.strategy, context_.n), all_rounds, context_);
      return Exhausted{"counting finds no stall, but the claim may be an input error in a very late round"};
    }
    if (counted_->reached > goal.checked) return Proved{counted_->reached};
    if (!counted_->stall)
      return Exhausted{fmt::format("counting does not decide the claim past round {}", counted_->reached)};
    if (counted_->reached < goal.checked)
      throw InternalError("counting finds a stall that another engine has ruled out");
    if (to <= goal.checked) return Waiting{};
    return Refuted{goal.checked + 1, [this, &goal] { return evidence(goal); }};
  }

  [[nodiscard]] Work budget() const override { return budget_; }

 private:
  Counterexample evidence(const Goal& goal) {
    const Round round = counted_->reached + 1;
    if (std::holds_alternative<Claim>(goal.statement)) {
      counted_->stall->deadlock = false;
      return {std::move(*counted_->stall), round};
    }
    const unrolling::StallSearch search(goal, context_);
    return least_stall(search.adopt(std::move(*counted_->stall), round), search);
  }

  Deployment claim_;
  const Context& context_;
  Work budget_;
  std::optional<Counted> counted_;
};

}  // namespace

std::unique_ptr<Engine> flows_engine(const Goal& goal, const Context& context) {
  if (!context.may_count() || goal.derived()) return nullptr;
  // With fewer processes than these, clauses are as quick as counting.
  const auto budget = [&](bool pays) { return pays || context.must_count() ? 4 * million : 0; };
  const auto* plain = std::get_if<Claim>(&*goal.written);
  if (plain == nullptr)
    return std::make_unique<Flows>(goal.deployment(), context, budget(context.n >= 5 || goal.bound == every_bound));
  if (plain->left->lookahead == 0) return nullptr;
  return std::make_unique<Flows>(Deployment{false, plain->left, plain->right, {}, plain->where}, context,
                                 budget(context.n >= 10));
}

}  // namespace heardof
