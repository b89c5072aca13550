// The predicate must exist before anything can be asked about it, so its own obligations come first. Then counting goes
// as far as it can, and the search goes on from there, bound by bound.
#include "driver/deployed_driver.hpp"

#include <fmt/format.h>

#include "driver/portfolio.hpp"
#include "encodings/counting/flows/count.hpp"
#include "engines/deployed/least.hpp"
#include "engines/deployed/window.hpp"
#include "engines/goal.hpp"
#include "semantics/deployed_replay.hpp"
#include "terms/statement.hpp"

namespace heardof {
namespace unrolling {
namespace {

/// With fewer processes, the circuits are as quick as counting.
constexpr int fewest_to_count = 5;
/// Up to this bound, the rounds themselves are cheaper than a proof for all of them.
constexpr Round short_bound = 10;
/// How many bounds after one that stays open are still searched for a failure.
constexpr Round bounds_after_doubt = 3;

class DeploymentDriver {
 public:
  DeploymentDriver(const Deployment& claim, const Request& request, const Context& context, Decision& decision)
      : claim_(claim),
        request_(request),
        context_(context),
        decision_(decision),
        search_(claim, request, context),
        target_(unbounded() ? limits::rounds : request.rounds) {}

  void run() {
    check_predicate();
    search_.admit_up_to(std::max(1, unbounded() ? 1 : target_));
    count();
    advance(std::min(target_, rounds_one_by_one));
    if (open() && (unbounded() || (target_ > short_bound && context_.techniques.lemmas))) prove();
    if (!unbounded() || inner_) {
      advance(target_);
    } else if (open()) {
      deepen();
    }
    conclude();
  }

 private:
  [[nodiscard]] bool unbounded() const { return request_.rounds == all_rounds; }
  [[nodiscard]] bool open() const { return !proved_ && doubt_.empty() && decision_.reached < target_; }

  void reach(Round bound) {
    decision_.reached = bound;
    for (const std::string& name : search_.encodings()) add_once(decision_.encodings, name);
    if (request_.progress) request_.progress(bound);
  }

  void check_predicate() {
    const Claim core = core_of(claim_);
    if (obligations_of(core, context_.n).empty()) {
      for_ever_defined_ = true;
      return;
    }
    const Round extra = rounds_past_bound(claim_, context_.n);
    const Round rounds = unbounded() ? all_rounds : std::min(target_ + extra, limits::rounds);
    Decision found = decide(core, {rounds, request_.depth, request_.seconds_to_deepen}, context_);
    if (found.verdict == Verdict::Unknown && !unbounded()) throw GaveUp(found.reason);
    for_ever_defined_ = unbounded() && found.verdict == Verdict::Holds;
    search_.predicate_exists_up_to(for_ever_defined_                 ? limits::rounds
                                   : found.verdict == Verdict::Holds ? rounds
                                                                     : found.reached);
    if (found.verdict != Verdict::Fails) return;
    found.counterexample->round = std::max(1, found.counterexample->round - extra);
    target_ = found.counterexample->round - 1;
    inner_ = std::move(found);
    if (target_ == 0) search_.predicate_exists_up_to(1);
  }

  void count() {
    const bool forced = context_.encoding != nullptr && context_.encoding->name == "counting";
    const bool wins = context_.techniques.thresholds && (context_.n >= fewest_to_count || unbounded());
    if (!open() || (!forced && !wins)) return;
    try {
      Counted counted = count_deployment(claim_, unbounded() && !inner_ ? all_rounds : target_, context_);
      add_once(decision_.encodings, "counting");
      if (counted.for_ever && for_ever_defined_) {
        search_.admit_for_ever();
        if (!well_formed_throughout(claim_, context_)) {
          doubt_ = "counting finds no stall, but the claim may be an input error in a very late round";
          return;
        }
        close("counting");
      }
      reach(std::min(counted.reached, target_));
      if (counted.stall) record(search_.adopt(std::move(*counted.stall), counted.reached + 1));
    } catch (const Uncountable& error) {
      if (forced) {
        throw InputError(Code::Unsupported, fmt::format("the counting encoding cannot express {}", error.what()),
                         error.where().known() ? error.where() : claim_.where);
      }
    } catch (const GaveUp&) {
      if (forced) throw;
      context_.session.poll();
    }
    if (forced && open())
      throw GaveUp(fmt::format("counting does not decide the claim past round {}", decision_.reached));
  }

  void record(Found found) {
    target_ = found.round - 1;
    found_ = std::move(found);
  }

  void close(const char* argument) {
    proved_ = true;
    if (unbounded()) decision_.arguments.emplace_back(argument);
    if (!unbounded()) reach(target_);
  }

  void advance(Round last) {
    while (open() && decision_.reached < last) {
      const Round reached = decision_.reached;
      const bool doubles = claim_.progress && reached >= rounds_one_by_one && !found_ && !hard_;
      const Round bound = doubles ? std::min({2 * reached, last, target_}) : reached + 1;
      Answer answer = search_.at(bound, reached);
      if (std::holds_alternative<Holds>(answer)) reach(bound);
      if (auto* found = std::get_if<Found>(&answer)) record(std::move(*found));
      if (auto* unsettled = std::get_if<Unsettled>(&answer)) {
        hard_ = true;
        if (bound == reached + 1) look_past(std::move(*unsettled));
      }
    }
  }

  // The claim may still fail at a later bound, though that one is then not known to be the least.
  void look_past(Unsettled unsettled) {
    doubt_ = std::move(unsettled.reason);
    const Round first = decision_.reached + 2;
    for (Round bound = first; bound <= std::min(target_, first + bounds_after_doubt - 1); ++bound) {
      Answer answer = search_.at(bound, decision_.reached);
      if (auto* found = std::get_if<Found>(&answer)) record(std::move(*found));
    }
  }

  void prove() {
    if (!for_ever_defined_ || found_) return;
    context_.session.within(request_.seconds_to_deepen, [&] {
      if (!no_straggler_in_any_round(search_)) return;
      if (unbounded()) search_.admit_for_ever();
      close("a window around the lowest straggler");
    });
  }

  void deepen() {
    const bool deepest = context_.session.within(request_.seconds_to_deepen, [&] { advance(request_.depth); });
    if (found_) advance(target_);
    if (!open()) return;
    doubt_ = fmt::format("no argument for all rounds closes the claim, and the search ended at {}",
                         deepest ? "its depth limit" : "its time limit");
  }

  void conclude() {
    for (const std::string& name : search_.encodings()) add_once(decision_.encodings, name);
    if (found_) {
      const bool fewest = make_least(*found_, search_);
      decision_.rests_on_solver = search_.confirm(*found_);
      decision_.counterexample = Counterexample{std::move(found_->stall), found_->round, false, fewest};
    } else if (inner_) {
      decision_.rests_on_solver = inner_->rests_on_solver;
      decision_.counterexample = std::move(inner_->counterexample);
    } else if (!doubt_.empty() || (unbounded() && !proved_)) {
      throw GaveUp(doubt_.empty() ? "the search ended at the limit on rounds" : doubt_);
    }
    decision_.verdict = decision_.counterexample ? Verdict::Fails : Verdict::Holds;
    if (decision_.counterexample && decision_.counterexample->round > decision_.reached + 1)
      decision_.notes.push_back(fmt::format("it may fail at a lower bound too: {}", doubt_));
  }

  const Deployment& claim_;
  const Request& request_;
  const Context& context_;
  Decision& decision_;
  StallSearch search_;
  /// The last bound that is still of interest.
  Round target_;
  bool for_ever_defined_ = false;
  bool proved_ = false;
  /// Some bound was left unsettled, so bounds are taken one by one.
  bool hard_ = false;
  /// Why the bound after the one reached is not decided.
  std::string doubt_;
  std::optional<Found> found_;
  /// The failure of a heard-of predicate in the predicate.
  std::optional<Decision> inner_;
};

}  // namespace
}  // namespace unrolling

Decision decide(const Deployment& claim, const Request& request, const Context& context) {
  Decision decision;
  try {
    unrolling::DeploymentDriver(claim, request, context, decision).run();
  } catch (const GaveUp& error) {
    decision.verdict = Verdict::Unknown;
    decision.reason = error.what();
  } catch (const Rejected& error) {
    throw InternalError(fmt::format("a counterexample does not replay: {}", error.what()));
  }
  return decision;
}

}  // namespace heardof
