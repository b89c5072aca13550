// The predicate comes first: it must be admitted, and each `ho(f, Q)` in it exists only up to the round before f
// stalls. That far, the methods are tried in order, and the list starts again after any progress.
#include "driver/algorithm_driver.hpp"

#include <fmt/format.h>

#include "driver/algorithm_method.hpp"
#include "driver/portfolio.hpp"
#include "engines/evidence/bad_run.hpp"
#include "engines/evidence/oracle.hpp"
#include "engines/input_checks/claims.hpp"
#include "semantics/run_replay.hpp"
#include "simplify/rewrite.hpp"
#include "terms/statement.hpp"

namespace heardof {
namespace {

void admit_first_values(const Algorithm& algorithm, int n) {
  for (const Declared& variable : algorithm.variables) {
    for (const Process p : processes(variable.first && variable.first->reads.self ? n : 1)) {
      try {
        first_values(variable, p, n);
      } catch (const Fault& fault) {
        throw InputError(fault.code(), fmt::format("{}, at process {} before round 1", fault.what(), p.number()),
                         fault.where());
      }
    }
  }
}

void list_assignments(const std::vector<Step>& steps, std::vector<const Step*>& found) {
  for (const Step& step : steps) {
    if (step.kind != Step::Kind::Branch) found.push_back(&step);
    list_assignments(step.then, found);
    list_assignments(step.otherwise, found);
  }
}

class RunDriver {
 public:
  RunDriver(const Invariance& claim, const Request& request, const Context& context)
      : claim_(claim),
        request_(request),
        context_(context),
        plain_(must_count(context) ? Context{context.session, context.n, {}, nullptr} : context),
        goal_{claim} {}

  Decision run() {
    admit_first_values(*claim_.algorithm, context_.n);
    decision_ = decide(core_of(claim_), {request_.rounds, request_.depth, request_.seconds_to_deepen}, plain_);
    goal_.bound = unbounded() ? every_bound : request_.rounds;
    if (decision_.verdict != Verdict::Holds) goal_.bound = decision_.reached;
    try {
      goal_.claim.predicate = simplify(claim_.predicate, context_.n, plain_.techniques);
      methods_ = methods_for(goal_, context_);
      search();
      if (bad_) refute();
      if (decision_.verdict == Verdict::Holds) note_idle_assignments();
    } catch (const GaveUp& error) {
      decision_.verdict = Verdict::Unknown;
      decision_.reason = error.what();
      decision_.counterexample.reset();
    } catch (const Rejected& error) {
      throw InternalError(fmt::format("a counterexample does not replay: {}", error.what()));
    }
    if (decision_.verdict != Verdict::Holds) decision_.arguments.clear();
    decision_.reached = std::min(goal_.bound, goal_.checked == every_bound ? searched_ : goal_.checked);
    if (goal_.checked >= goal_.bound && goal_.bound != every_bound) decision_.reached = goal_.bound;
    return decision_;
  }

 private:
  [[nodiscard]] bool unbounded() const { return request_.rounds == all_rounds; }
  [[nodiscard]] bool open() const { return !bad_ && goal_.checked < goal_.bound; }

  // The first rounds, and the proofs that follow them, count against no limit.
  void search() {
    while (open() && (!unbounded() || goal_.checked <= first_rounds(*claim_.algorithm))) step();
    if (!open()) return;
    const bool deepest = context_.session.within(request_.seconds_to_deepen, [&] {
      while (open() && goal_.checked < request_.depth) step();
    });
    if (!open()) return;
    throw GaveUp(fmt::format("no invariant or fixed point closes the claim{}, and the search ended at its {} limit",
                             obstacles(), deepest ? "depth" : "time"));
  }

  [[nodiscard]] std::string obstacles() const {
    std::vector<std::string> all;
    std::string text;
    for (const auto& method : methods_) {
      if (!method->obstacle().empty()) add_once(all, method->obstacle());
    }
    for (const std::string& one : all) text += (text.empty() ? " (" : "; ") + one;
    return text.empty() ? text : text + ")";
  }

  void step() {
    if (unbounded() && goal_.checked >= admitted_) admit(core_of(claim_), admitted_ = 4 * goal_.checked, plain_);
    for (const auto& method : methods_) {
      RunFinding finding = method->attempt(goal_);
      if (std::holds_alternative<Declined>(finding)) continue;
      if (!method->encoding().empty()) add_once(decision_.encodings, method->encoding());
      if (auto* trace = std::get_if<Trace>(&finding)) {
        goal_.checked = trace->rounds() - 1;
        bad_ = std::move(*trace);
        return;
      }
      const Proved& proved = std::get<Proved>(finding);
      goal_.checked = proved.up_to;
      prover_ = method.get();
      if (proved.up_to != every_bound) searched_ = std::min(proved.up_to, goal_.bound);
      if (proved.up_to == every_bound && unbounded()) add_once(decision_.arguments, proved.argument);
      if (request_.progress) request_.progress(searched_);
      return;
    }
    throw GaveUp("no method takes this claim further" + obstacles());
  }

  void refute() {
    Counterexample found = counterexample_of(std::move(*bad_), claim_, goal_.claim.predicate, plain_);
    SolverOracle oracle(context_.session, context_.n);
    Definitions definitions(context_.n, &oracle);
    decision_.rests_on_solver = replay(claim_, found, definitions);
    decision_.counterexample = std::move(found);
    decision_.verdict = Verdict::Fails;
    decision_.reason.clear();
  }

  // Part of the time that is left, so that running out of it does not cost the verdict.
  void note_idle_assignments() {
    constexpr double moment = 0.5;
    try {
      context_.session.within(std::min(moment, context_.session.seconds_left().value_or(moment * 2) / 2), [&] {
        for (std::size_t block = 0; block < claim_.algorithm->blocks.size(); ++block) note_idle_assignments(block);
      });
    } catch (const GaveUp&) {
      return;
    }
  }

  void note_idle_assignments(std::size_t block) {
    const Algorithm& algorithm = *claim_.algorithm;
    std::vector<const Step*> assignments;
    list_assignments(algorithm.blocks[block], assignments);
    for (auto at = assignments.begin(); at != assignments.end(); ++at) {
      if (prover_->may_reach(**at)) continue;
      const auto alike = [&](const Step* other) { return other->variable == (*at)->variable; };
      const bool only = std::count_if(assignments.begin(), assignments.end(), alike) == 1;
      decision_.notes.push_back(fmt::format(
          "no run{} reaches {} to {}{}", unbounded() ? "" : " within the bound",
          only ? "the assignment" : fmt::format("assignment {}", std::count_if(assignments.begin(), at, alike) + 1),
          algorithm.variables[(*at)->variable].name,
          algorithm.blocks.size() == 1 ? "" : fmt::format(" in block {} of {}", block + 1, algorithm.blocks.size())));
    }
  }

  const Invariance& claim_;
  const Request& request_;
  const Context& context_;
  /// For what is done in clauses even where counting was asked for.
  Context plain_;
  RunGoal goal_;
  std::vector<std::unique_ptr<RunMethod>> methods_;
  RunMethod* prover_ = nullptr;
  Round searched_ = 0;
  Round admitted_ = 1;
  std::optional<Trace> bad_;
  Decision decision_;
};

}  // namespace

Decision decide(const Invariance& claim, const Request& request, const Context& context) {
  return RunDriver(claim, request, context).run();
}

}  // namespace heardof
