// Automata as an engine. The argument is in automata.cpp. It is about one process's views, so it takes only strategies
// that do not look ahead.
#include <fmt/format.h>

#include <utility>

#include "engines/automata/automata.hpp"
#include "engines/bounded/probe.hpp"
#include "engines/bounded/symmetry.hpp"
#include "engines/evidence/shrink.hpp"
#include "engines/registry.hpp"

namespace heardof {
namespace {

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

class Automata : public Engine {
 public:
  explicit Automata(const Context& context) : context_(context) {}

  Outcome attempt(const Goal& goal, Round to) override {
    if (goal.ripe() && goal.defined_for_ever && !std::exchange(tried_, true)) {
      const std::vector<ViewInclusion> inclusions = view_inclusions(goal.claim(), context_);
      const Exploration found = inclusions.empty() ? Exploration() : explore(inclusions, context_.n, context_.session);
      if (!found.complete) return Exhausted{};
      if (!found.failure)
        return Proved{every_bound,
                      {fmt::format("automata: all {} reachable pairs of states are safe", found.states), "fixed point",
                       0, static_cast<Integer>(found.states)}};
      failing_ = found.failure;
    }
    if (!failing_) return Waiting{};
    if (goal.checked < *failing_ - 1) return Proved{*failing_ - 1};
    if (to < *failing_) return Waiting{};
    auto failure = goal.checked < *failing_ ? probe(goal.claim(), *failing_, *failing_, context_) : std::nullopt;
    if (!failure) throw InternalError("the automata find a failure that the bounded search does not");
    return refuted_by(std::move(*failure), goal, context_);
  }

  // Automata have 2^n letters, so with more processes induction soon gets its turn.
  [[nodiscard]] Work budget() const override { return context_.n <= 5 ? 4 * million : 50 * thousand; }
  [[nodiscard]] std::optional<Round> expects() const override { return failing_; }

 private:
  const Context& context_;
  bool tried_ = false;
  std::optional<Round> failing_;
};

}  // namespace

std::unique_ptr<Engine> automata_engine(const Goal& goal, const Context& context) {
  const bool applies =
      goal.far(context.techniques.lemmas && context.techniques.thresholds) && goal.claim().left->lookahead == 0;
  return applies ? std::make_unique<Automata>(context) : nullptr;
}

}  // namespace heardof
