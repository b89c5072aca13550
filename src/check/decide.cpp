// A claim is a list of goals: the validity of each heard-of predicate in it, and then its own inclusions. They advance
// together, so that there is always a bound up to which the whole claim holds, and so that an inclusion is only asked
// about rounds in which its heard-of predicates exist.
#include "check/decide.hpp"

#include <fmt/core.h>

#include "check/admit.hpp"
#include "check/oracle.hpp"
#include "check/shrink.hpp"
#include "check/unbounded.hpp"
#include "model/replay.hpp"
#include "simplify/rewrite.hpp"

namespace heardof {
namespace {

constexpr double seconds_for_a_part = 2;
/// From this bound on, an argument for all rounds is likely to be cheaper than the search.
constexpr Round long_bound = 48;

struct Goal {
  Claim written;
  /// How bounds of the claim and of the goal relate. Its terms are null unless the goal is one of validity.
  Obligation scale;
  int obligation = 0;
  bool reversed = false;
  std::unique_ptr<Search> search;
};

bool needs_refinement(const Term& term) {
  return any_subterm(term, [](const TermNode& t) { return t.form == Form::Combination || t.form == Form::HeardOf; });
}

void add_once(std::vector<std::string>& list, const std::string& item) {
  if (std::find(list.begin(), list.end(), item) == list.end()) list.push_back(item);
}

class Driver {
 public:
  Driver(const Request& request, const Context& context) : request_(request), context_(context) {}

  Decision run() {
    try {
      admit(request_.claim, unbounded() ? 1 : request_.rounds, context_);
      list_goals();
      if (unbounded()) {
        close_or_deepen();
      } else {
        const bool shortcut =
            request_.rounds >= long_bound && context_.techniques.lemmas && context_.techniques.thresholds;
        if (shortcut) close_goals(request_.rounds);
        advance(request_.rounds);
        decision_.verdict = Verdict::Holds;
      }
      if (failure_) refute();
    } catch (const GaveUp& error) {
      decision_.verdict = Verdict::Unknown;
      decision_.reason = error.what();
    } catch (const Rejected& error) {
      throw InternalError(fmt::format("a counterexample does not replay: {}", error.what()));
    }
    return decision_;
  }

 private:
  [[nodiscard]] bool unbounded() const { return request_.rounds == all_rounds; }

  // An inclusion in a predicate that links its rounds has a variable for every message.
  void refuse_if_too_large(Search& search, Round bound) const {
    const Claim& goal = search.goal();
    const Integer messages = Integer{context_.n} * context_.n * bound;
    if (messages <= limits::formula_size || goal.left->strategy() || !takes_ranges(goal, context_) ||
        search.threshold())
      return;
    search.try_lemmas(nullptr);
    if (!search.argument().empty()) return;
    throw InputError(fmt::format("this inclusion is about {} messages, past the limit of {} on the size of a formula",
                                 messages, limits::formula_size),
                     goal.where);
  }

  void add_goal(const Claim& written, const Obligation& scale, bool reversed) {
    Claim simplified = written;
    simplified.left = simplify(written.left, context_.n, context_.techniques);
    simplified.right = simplify(written.right, context_.n, context_.techniques);
    const Round bound = unbounded() ? every_bound : scale.needed(request_.rounds);
    goals_.push_back({written, scale, static_cast<int>(goals_.size()), reversed,
                      std::make_unique<Search>(simplified, bound, context_)});
    if (!unbounded()) refuse_if_too_large(*goals_.back().search, bound);
  }

  void list_goals() {
    Claim claim = request_.claim;
    for (const Obligation& obligation : obligations_of(claim, context_.n)) {
      add_goal({Relation::Valid, obligation.strategy, obligation.predicate, claim.where}, obligation, false);
      add_once(decision_.encodings, std::string(encoding_for(context_.encoding, obligation.strategy).name));
    }
    if (claim.relation == Relation::Valid) return;
    const bool equality = claim.relation == Relation::Equal;
    if (equality || claim.relation == Relation::Dominates) claim.relation = Relation::Included;
    add_goal(claim, {}, false);
    std::swap(claim.left, claim.right);
    if (equality) add_goal(claim, {}, true);
  }

  // It pays to ask the solver whether an inclusion holds part by part: at once where the right side needs refinement,
  // and otherwise when the first rounds have not refuted it.
  void try_parts(const Goal& goal, Round reached) {
    const Claim& simplified = goal.search->goal();
    const Term& right = simplified.relation == Relation::Valid ? simplified.left : simplified.right;
    if (unbounded() || !right || goal.search->threshold() || (reached < rounds_one_by_one && !needs_refinement(right)))
      return;
    Round bound = goal.scale.needed(request_.rounds);
    for (const Obligation& inner : obligations_of(simplified, context_.n)) {
      bound = std::max(
          bound, horizon(inner.needed(goal.scale.needed(request_.rounds)), inner.strategy->lookahead, context_.n));
    }
    goal.search->try_lemmas([&](const Claim& part) {
      const bool validity = part.relation == Relation::Valid;
      // A heard-of predicate has not been shown to exist past the claim's own bound.
      if (needs_refinement(validity ? part.left : part.right) ||
          obligations_of(part, context_.n).size() > (validity ? 1 : 0))
        return false;
      bool holds = false;
      context_.session.within(seconds_for_a_part, [&] { holds = !Search(part, bound, context_).advance(bound); });
      return holds;
    });
  }

  [[nodiscard]] bool closed() const {
    return std::all_of(goals_.begin(), goals_.end(), [](const Goal& goal) { return !goal.search->argument().empty(); });
  }

  void advance(Round target) {
    while (!failure_ && decision_.reached < target && !closed()) {
      const Round reached = decision_.reached;
      Round bound = std::min(target, reached < rounds_one_by_one ? reached + 1 : 2 * reached);
      if (unbounded() && bound > admitted_) admit(request_.claim, admitted_ = 4 * bound, context_);
      for (Goal& goal : goals_) {
        if (bound == reached) break;
        try_parts(goal, reached);
        std::optional<Failure> failure = goal.search->advance(goal.scale.needed(bound));
        if (!failure) continue;
        bound = goal.scale.refutes_at(failure->round) - 1;
        failure_ = std::move(failure);
        failed_ = &goal;
      }
      decision_.reached = bound;
      if (request_.progress) request_.progress(bound);
    }
  }

  void close_goals(Round target) {
    advance(3);
    for (Goal& goal : goals_) {
      Search& search = *goal.search;
      const auto open = [&] { return !failure_ && search.argument().empty() && decision_.reached < target; };
      while (open() && search.threshold() > decision_.reached)
        advance(std::min(target, search.threshold().value_or(0)));
      const auto failing = open() ? try_to_close(search, context_) : std::nullopt;
      if (failing && goal.scale.refutes_at(*failing) <= target) {
        advance(goal.scale.refutes_at(*failing));
        if (!failure_) throw InternalError("the automata find a failure that the bounded search does not");
      }
      // The arguments for later goals assume that this one's heard-of predicate exists in all rounds.
      if (search.argument().empty()) return;
    }
  }

  void close_or_deepen() {
    close_goals(limits::rounds);
    const bool finished = context_.session.within(request_.seconds_to_deepen, [&] { advance(request_.depth); });
    if (failure_) return;
    if (!closed()) {
      throw GaveUp(fmt::format("no threshold, lemma or invariant closes the claim, and the search ended at {}",
                               finished ? "its depth limit" : "its time limit"));
    }
    decision_.verdict = Verdict::Holds;
    for (const Goal& goal : goals_) add_once(decision_.arguments, goal.search->argument());
  }

  void refute() {
    Counterexample found = counterexample_of(*failure_, failed_->written, failed_->search->goal(), context_);
    found.round = failed_->scale.refutes_at(found.round);
    found.reversed = failed_->reversed;
    if (auto* stall = std::get_if<Stall>(&found.evidence)) stall->obligation = failed_->obligation;
    SolverOracle oracle(context_.session, context_.n);
    Definitions definitions(context_.n, &oracle);
    decision_.rests_on_solver = replay(request_.claim, found, definitions);
    decision_.counterexample = std::move(found);
    decision_.verdict = Verdict::Fails;
  }

  const Request& request_;
  const Context& context_;
  std::vector<Goal> goals_;
  Round admitted_ = 1;
  std::optional<Failure> failure_;
  const Goal* failed_ = nullptr;
  Decision decision_;
};

std::string outcome(const Decision& decision) {
  return decision.counterexample ? fmt::format("fails in round {}", decision.counterexample->round)
                                 : name_of(decision.verdict);
}

}  // namespace

Decision decide(const Request& request, const Context& context) { return Driver(request, context).run(); }

Context with_encoding(Context context, const Encoding* encoding) {
  context.encoding = encoding;
  if (encoding != nullptr) context.techniques.lemmas = context.techniques.thresholds = false;
  if (encoding == &steps_encoding) context.techniques = Techniques::none();
  return context;
}

Decision cross_check(const Request& request, const Context& context) {
  // The limit keeps `steps` to the sizes at which it answers in seconds.
  constexpr double most_gates_for_steps = 30'000;
  Decision first = decide(request, context);
  if (first.verdict == Verdict::Unknown) return first;
  Request again = request;
  again.progress = nullptr;
  constexpr Round rounds_of_a_proof = 3;
  if (request.rounds == all_rounds) again.rounds = rounds_of_a_proof;
  if (first.counterexample) again.rounds = first.counterexample->round;

  const bool executions = !first.encodings.empty();
  first.encodings.clear();
  for (const Encoding* encoding : encodings()) {
    const Context other = with_encoding(context, encoding);
    const double most_gates = encoding == &steps_encoding ? most_gates_for_steps : limits::formula_size;
    if (encoding_refusal(request.claim, again.rounds, other, most_gates)) continue;
    const Decision second = decide(again, other);
    if (second.verdict == Verdict::Unknown) {
      return {Verdict::Unknown,
              std::nullopt,
              false,
              second.reached,
              fmt::format("the {} encoding could not confirm the verdict: {}", encoding->name, second.reason),
              {},
              {}};
    }
    if (outcome(second) != outcome(first)) {
      throw InternalError(fmt::format("the encodings disagree: the claim {}, but with {} it {}", outcome(first),
                                      encoding->name, outcome(second)));
    }
    // A claim without executions is the same query in every encoding.
    if (!executions) break;
    first.encodings.emplace_back(encoding->name);
  }
  return first;
}

}  // namespace heardof
