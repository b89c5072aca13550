// A claim is a list of goals: the validity of each heard-of predicate in it, and then its own inclusions. They advance
// together, so that there is always a bound up to which the whole claim holds, and so that an inclusion is only asked
// about rounds in which its heard-of predicates exist.
#include "driver/claim_driver.hpp"

#include <fmt/format.h>

#include "driver/portfolio.hpp"
#include "engines/bounded/projection.hpp"
#include "engines/evidence/oracle.hpp"
#include "engines/evidence/shrink.hpp"
#include "engines/input_checks/claims.hpp"
#include "semantics/replay.hpp"
#include "simplify/rewrite.hpp"

namespace heardof {
namespace {

struct Task {
  Claim written;
  Claim simplified;
  /// How bounds of the claim and of the goal relate. Its terms are null unless the goal is one of validity.
  Obligation scale;
  int obligation = 0;
  bool reversed = false;
  std::unique_ptr<Search> search;

  [[nodiscard]] bool closed() const { return search->goal().checked >= search->goal().bound; }
};

class Driver {
 public:
  Driver(const Claim& claim, const Request& request, const Context& context)
      : claim_(claim), request_(request), context_(context) {}

  Decision run() {
    try {
      admit(claim_, request_.rounds, context_);
      list_tasks();
      if (unbounded()) close_or_deepen();
      while (!unbounded() && open() && decision_.reached < request_.rounds) step(request_.rounds);
      decision_.verdict = Verdict::Holds;
      if (failure_) refute();
    } catch (const GaveUp& error) {
      decision_.verdict = Verdict::Unknown;
      decision_.reason = error.what();
    } catch (const Rejected& error) {
      throw InternalError(fmt::format("a counterexample does not replay: {}", error.what()));
    }
    for (const Task& task : tasks_) {
      for (const std::string& name : task.search->encodings()) add_once(decision_.encodings, name);
      if (task.scale.strategy && task.search->encodings().empty())
        add_once(decision_.encodings, encoding_for(context_.encoding, task.scale.strategy).name);
    }
    return std::move(decision_);
  }

 private:
  [[nodiscard]] bool unbounded() const { return request_.rounds == all_rounds; }
  [[nodiscard]] bool open() const {
    return !failure_ && !std::all_of(tasks_.begin(), tasks_.end(), [](const Task& task) { return task.closed(); });
  }

  void add_task(const Claim& written, const Obligation& scale, bool reversed) {
    Claim simplified = written;
    simplified.left = simplify(written.left, context_.n, context_.techniques);
    simplified.right = simplify(written.right, context_.n, context_.techniques);
    const Goal goal{projected(simplified, context_), unbounded() ? every_bound : scale.needed(request_.rounds)};
    // A counterexample is a whole collection, so it is shrunk within a predicate that has all its receivers.
    if (goal.claim.relation == Relation::Included) simplified = goal.claim;
    tasks_.push_back({written, simplified, scale, static_cast<int>(tasks_.size()), reversed,
                      std::make_unique<Search>(goal, context_)});
  }

  void list_tasks() {
    Claim claim = claim_;
    for (const Obligation& obligation : obligations_of(claim, context_.n)) {
      add_task({Relation::Valid, obligation.strategy, obligation.predicate, claim.where}, obligation, false);
    }
    if (claim.relation == Relation::Valid || claim.relation == Relation::Defined) return;
    const bool equality = claim.relation == Relation::Equal;
    if (equality || claim.relation == Relation::Dominates) claim.relation = Relation::Included;
    add_task(claim, {}, false);
    std::swap(claim.left, claim.right);
    if (equality) add_task(claim, {}, true);
  }

  // Takes every goal to the next bound.
  void step(Round target) {
    const Round reached = decision_.reached;
    Round bound = std::min(target, reached < rounds_one_by_one ? reached + 1 : 2 * reached);
    if (unbounded() && bound > admitted_) admit(claim_, admitted_ = 4 * bound, context_);
    bool defined_for_ever = true;
    for (Task& task : tasks_) {
      if (bound == reached) break;
      if (defined_for_ever) task.search->define_for_ever();
      std::optional<Failure> failure = task.search->advance(task.scale.needed(bound));
      defined_for_ever &= !task.scale.strategy || task.search->goal().checked == every_bound;
      if (!failure) continue;
      bound = task.scale.refutes_at(failure->round) - 1;
      failure_ = std::move(failure);
      failed_ = &task;
    }
    decision_.reached = bound;
    if (request_.progress) request_.progress(bound);
  }

  // The first rounds, and the way to a bound that some method expects to decide its goal, count against no limit.
  [[nodiscard]] Round promising_bound() const {
    Round bound = rounds_one_by_one - 1;
    for (const Task& task : tasks_) {
      const Goal& goal = task.search->goal();
      if (!task.closed() && goal.expected && goal.defined_for_ever && *goal.expected <= limits::rounds)
        bound = std::max(bound, task.scale.refutes_at(*goal.expected));
    }
    return bound;
  }

  void close_or_deepen() {
    for (double seconds_left = request_.seconds_to_deepen; open();) {
      if (promising_bound() > decision_.reached) {
        step(promising_bound());
        continue;
      }
      const auto start = Clock::now();
      const bool deepest = decision_.reached >= request_.depth;
      if (deepest || !context_.session.within(seconds_left, [&] { step(request_.depth); })) {
        if (failure_) throw OutOfTime();
        throw GaveUp(fmt::format("no threshold, lemma or invariant closes the claim, and the search ended at {}",
                                 deepest ? "its depth limit" : "its time limit"));
      }
      seconds_left -= seconds_since(start);
    }
    if (failure_) return;
    for (const Task& task : tasks_) add_once(decision_.arguments, task.search->argument());
  }

  void refute() {
    Counterexample found = counterexample_of(*failure_, failed_->written, failed_->simplified, context_);
    found.round = failed_->scale.refutes_at(found.round);
    found.reversed = failed_->reversed;
    if (auto* stall = std::get_if<Stall>(&found.evidence)) stall->obligation = failed_->obligation;
    SolverOracle oracle(context_.session, context_.n);
    Definitions definitions(context_.n, &oracle);
    decision_.rests_on_solver = replay(claim_, found, definitions);
    decision_.counterexample = std::move(found);
    decision_.verdict = Verdict::Fails;
  }

  const Claim& claim_;
  const Request& request_;
  const Context& context_;
  std::vector<Task> tasks_;
  Round admitted_ = 1;
  std::optional<Failure> failure_;
  const Task* failed_ = nullptr;
  Decision decision_;
};

}  // namespace

Decision decide(const Claim& claim, const Request& request, const Context& context) {
  return Driver(claim, request, context).run();
}

}  // namespace heardof
