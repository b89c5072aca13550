// Induction and automata as methods. The arguments are in engines/induction/induction.cpp and
// engines/automata/automata.cpp. Both are about one process's views, so they take only strategies that do not look
// ahead.
#include <fmt/format.h>

#include <utility>

#include "engines/automata/automata.hpp"
#include "engines/bounded/probe.hpp"
#include "engines/bounded/symmetry.hpp"
#include "engines/induction/induction.hpp"
#include "engines/registry.hpp"

namespace heardof {
namespace {

class InductionMethod : public DecisionMethod {
 public:
  explicit InductionMethod(const Context& context) : context_(context) {}

  Finding attempt(const Goal& goal, Round /*to*/) override {
    constexpr double seconds = 5;
    if (!is_ripe(goal) || std::exchange(tried_, true)) return Declined{};
    const std::vector<Process> selves = Symmetry(goal.claim, context_).representatives();
    std::optional<int> depth;
    context_.session.within(seconds, [&] {
      depth = prove_by_induction(goal.claim.left, goal.claim.right, selves, context_.session, context_.settings());
    });
    if (!depth) return Declined{};
    return Proved{every_bound,
                  fmt::format("induction: {}-induction over the rounds, with its invariant checked again", *depth)};
  }

 private:
  const Context& context_;
  bool tried_ = false;
};

std::vector<ViewInclusion> view_inclusions(const Claim& goal, const Context& context) {
  std::vector<ViewInclusion> inclusions;
  const std::vector<Process> selves = Symmetry(goal, context).representatives();
  for (const Process p : goal.relation == Relation::Symmetric ? processes(context.n) : selves) {
    if (goal.relation == Relation::Valid) inclusions.push_back({goal.right, p, goal.left, p});
    if (goal.relation == Relation::Included && goal.left->strategy())
      inclusions.push_back({goal.left, p, goal.right, p});
    if (goal.relation == Relation::Symmetric)
      inclusions.push_back({goal.left, p, goal.left, Process::at((p.index() + 1) % context.n)});
  }
  return inclusions;
}

class AutomataMethod : public DecisionMethod {
 public:
  explicit AutomataMethod(const Context& context) : context_(context) {}

  Finding attempt(const Goal& goal, Round to) override {
    if (is_ripe(goal) && !std::exchange(tried_, true)) {
      const std::vector<ViewInclusion> inclusions = view_inclusions(goal.claim, context_);
      const Exploration found = inclusions.empty() ? Exploration() : explore(inclusions, context_.n, context_.session);
      if (!found.complete) return Declined{};
      if (!found.failure)
        return Proved{every_bound, fmt::format("automata: all {} reachable pairs of states are safe", found.states)};
      failing_ = found.failure;
    }
    if (!failing_) return Declined{};
    if (goal.checked < *failing_ - 1) return Proved{*failing_ - 1};
    if (to < *failing_) return Declined{};
    auto failure = goal.checked < *failing_ ? probe(goal.claim, *failing_, *failing_, context_) : std::nullopt;
    if (!failure) throw InternalError("the automata find a failure that the bounded search does not");
    return std::move(*failure);
  }
  [[nodiscard]] std::optional<Round> expects() const override { return failing_; }

 private:
  const Context& context_;
  bool tried_ = false;
  std::optional<Round> failing_;
};

bool applies(const Goal& goal, const Context& context) {
  return is_far(goal, context) && goal.claim.left->lookahead == 0;
}

}  // namespace

std::unique_ptr<DecisionMethod> induction_method(const Goal& goal, const Context& context) {
  return applies(goal, context) && goal.claim.relation == Relation::Valid ? std::make_unique<InductionMethod>(context)
                                                                          : nullptr;
}

std::unique_ptr<DecisionMethod> automata_method(const Goal& goal, const Context& context) {
  return applies(goal, context) ? std::make_unique<AutomataMethod>(context) : nullptr;
}

}  // namespace heardof
