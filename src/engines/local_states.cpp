// Counting as methods. The arguments are in counting/rounds.cpp and counting/invariant.cpp. Counts can allow more than
// the claim does, so bad counts refute it only once they have been made into a run that plain code confirms.
#include <fmt/format.h>

#include <utility>

#include "driver/algorithm_methods/methods.hpp"
#include "encodings/counting/local_states/invariant.hpp"
#include "encodings/counting/local_states/realize.hpp"
#include "encodings/counting/local_states/search.hpp"

namespace heardof {
namespace {

/// Below this size, clauses are quicker.
constexpr int fewest_counted = 6;
constexpr double unlimited = 1e9;

/// Where the work ends early, `obstacle` says why, and no more is done. With a place to `refuse` at, what counting
/// cannot express is an input error.
RunFinding patiently(Session& session, double seconds, std::string& obstacle, std::optional<Location> refuse,
                     const std::function<RunFinding()>& work) {
  RunFinding finding;
  try {
    if (obstacle.empty() && !session.within(seconds, [&] { finding = work(); })) obstacle = "counting took too long";
  } catch (const Uncountable& error) {
    obstacle = fmt::format("counting cannot express {}", error.what());
    if (refuse)
      throw Uncountable(fmt::format("the counting encoding cannot express {}", error.what()),
                        error.where().known() ? error.where() : *refuse);
  } catch (const OutOfTime&) {
    throw;
  } catch (const GaveUp& error) {
    obstacle = error.what();
  }
  return finding;
}

Sizes fixed_size(const Context& context) { return {context.session, {context.session.z3().int_val(context.n)}}; }

class CountedRounds : public RunMethod {
 public:
  explicit CountedRounds(const Context& context) : context_(context), sizes_(fixed_size(context)) {}

  [[nodiscard]] std::string_view encoding() const override { return "counting"; }
  [[nodiscard]] std::string obstacle() const override { return obstacle_; }

  RunFinding attempt(const RunGoal& goal) override {
    const auto refuse = must_count(context_) ? std::optional(goal.claim.where) : std::nullopt;
    return patiently(context_.session, unlimited, obstacle_, refuse, [&] { return advance(goal); });
  }

  bool may_reach(const Step& assignment) override {
    std::vector<census::Formula> ways;
    for (const census::Stage& stage : search_->stages()) {
      if (stage.reached.contains(&assignment)) ways.push_back(stage.reached.at(&assignment));
    }
    return search_->find(census::any_of(context_.session.z3(), ways)).has_value();
  }

 private:
  RunFinding advance(const RunGoal& goal) {
    const census::Formula always = context_.session.z3().bool_val(true);
    if (!census_) search_.emplace(census_.emplace(goal.claim, sizes_, context_.n), always, true);
    for (search_->extend(); search_->rounds() <= goal.checked; search_->extend()) search_->pass();
    const census::Stage& stage = search_->stages().back();
    for (const bool faulty : {true, false}) {
      const auto model = search_->find(faulty ? stage.faulty() : stage.broken && !stage.stuck);
      if (!model) continue;
      auto trace = census::realize(search_->stages(), *model, *goal.claim.algorithm, context_.n);
      if (trace) trace->faulty = faulty;
      if (trace && is_bad_run(goal.claim, *trace, {context_.session, context_.n, {}, nullptr}))
        return std::move(*trace);
      if (!search_->has_forgotten())
        throw GaveUp(
            fmt::format("some counts are bad in round {}, and no run was found that has them", search_->rounds()));
      search_.emplace(*census_, always, false);
      return advance(goal);
    }
    search_->pass();
    return Proved{search_->rounds()};
  }

  const Context& context_;
  Sizes sizes_;
  std::string obstacle_;
  std::optional<census::Census> census_;
  std::optional<census::RoundSearch> search_;
};

class InferredInvariant : public RunMethod {
 public:
  explicit InferredInvariant(const Context& context) : context_(context), sizes_(fixed_size(context)) {}

  [[nodiscard]] std::string_view encoding() const override { return "counting"; }
  [[nodiscard]] std::string obstacle() const override { return obstacle_; }

  RunFinding attempt(const RunGoal& goal) override {
    if (goal.checked < first_rounds(*goal.claim.algorithm) || std::exchange(tried_, true)) return Declined{};
    constexpr double seconds_for_a_proof = 20;
    constexpr double seconds_for_a_shortcut = 1;
    return patiently(context_.session, goal.bound == every_bound ? seconds_for_a_proof : seconds_for_a_shortcut,
                     obstacle_, std::nullopt, [&] {
                       invariant_ = census::infer_invariant(census_.emplace(goal.claim, sizes_, context_.n),
                                                            context_.session.z3().bool_val(true));
                       if (!invariant_) throw GaveUp("no invariant over counts was found");
                       return Proved{every_bound, invariant_->argument};
                     });
  }

  bool may_reach(const Step& assignment) override { return invariant_.value().may_reach(assignment); }

 private:
  const Context& context_;
  Sizes sizes_;
  std::string obstacle_;
  std::optional<census::Census> census_;
  bool tried_ = false;
  std::optional<census::Invariant> invariant_;
};

}  // namespace

std::unique_ptr<RunMethod> counted_rounds_method(const RunGoal& /*goal*/, const Context& context) {
  const bool chosen = context.encoding == nullptr && context.techniques.symmetry && context.n >= fewest_counted;
  return chosen || must_count(context) ? std::make_unique<CountedRounds>(context) : nullptr;
}

std::unique_ptr<RunMethod> inferred_invariant_method(const RunGoal& goal, const Context& context) {
  const bool pays = goal.bound == every_bound || (context.techniques.symmetry && context.n >= fewest_counted);
  return is_far(goal, context) && pays ? std::make_unique<InferredInvariant>(context) : nullptr;
}

}  // namespace heardof
