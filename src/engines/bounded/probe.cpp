// Every goal is an inclusion: some x is in the left side and outside the right.
#include "engines/bounded/probe.hpp"

#include "analysis/predicate_symmetries.hpp"
#include "analysis/repeating_rounds.hpp"
#include "analysis/run_time_errors.hpp"
#include "engines/bounded/finder.hpp"
#include "engines/bounded/stalls.hpp"
#include "simplify/envelope.hpp"
#include "simplify/receivers.hpp"

namespace heardof {
namespace {

class Prober {
 public:
  Prober(const Claim& goal, Round first, Round last, const Context& context)
      : goal_(goal),
        first_(first),
        last_(last),
        context_(context),
        n_(context.n),
        finder_(goal, last, context),
        symmetry_(finder_.symmetry()) {}

  std::optional<Failure> run() {
    switch (goal_.relation) {
      case Relation::Valid: return find_stall(goal_, first_, last_, context_);
      case Relation::Included: return goal_.left->strategy() ? state() : collection();
      case Relation::Oblivious:
      case Relation::Conservative: return family();
      case Relation::Symmetric:
      case Relation::TotallySymmetric:
      case Relation::RoundSymmetric: return asymmetry();
      case Relation::Dominates:
      case Relation::Equal:
      case Relation::Defined: break;
    }
    throw InternalError("this claim is no single goal");
  }

 private:
  static Pose outside(const Term& right, Round from, Round rounds, std::optional<Process> only) {
    return [=](Problem& problem) {
      Frame frame = problem.collection.growing();
      frame.from = from;
      frame.only = only;
      problem.query.require(problem.outside(right, frame, rounds));
      return nullptr;
    };
  }

  // A conjunction fails where one conjunct does. For an anonymous goal, instances of `forall p in all` that differ
  // only in names fail together, so each new variable is a process named before or the next one.
  void conjuncts(const Expr& e, int named, std::vector<std::pair<Expr, int>>& found) const {
    constexpr int most_named = 3;
    if (e->op == Op::And && !any_hazard(e->args[1])) {
      for (const Expr& arg : e->args) conjuncts(arg, named, found);
    } else if (e->op == Op::Forall && symmetry_.anonymous() && named < most_named && is_everyone(e->args[0], n_) &&
               !any_hazard(e)) {
      for (int p = 1; p <= std::min(named + 1, n_); ++p) {
        conjuncts(substitute(e->args[1], e->number, number(p)), std::max(named, p), found);
      }
    } else {
      found.emplace_back(e, named);
    }
  }

  // Whether an expression may rely on an earlier conjunct to keep it from a run-time error.
  [[nodiscard]] bool any_hazard(const Expr& e) const { return can_go_wrong(e, BoundsScope(n_).in_rounds(1, last_)); }

  std::optional<Failure> slice() {
    const Term& right = goal_.right;
    if (right->form == Form::EachRound)
      return finder_.find("round", goal_.left, last_, outside(right, last_, last_, std::nullopt), {{}, 0, true});
    if (right->form == Form::EveryRound) {
      std::vector<std::pair<Expr, int>> parts;
      conjuncts(right->expr, 0, parts);
      for (const auto& [part, named] : parts) {
        const Pose pose = outside(constrained(Form::EveryRound, part), last_, last_, std::nullopt);
        if (auto failure = finder_.find("round", goal_.left, last_, pose, {processes(named)})) return failure;
      }
      return std::nullopt;
    }
    for (const Process p : symmetry_.representatives()) {
      if (auto failure = finder_.find("cell", goal_.left, last_, outside(right, last_, last_, p))) return failure;
    }
    return std::nullopt;
  }

  std::optional<Failure> one_receiver(std::size_t most_tried) {
    std::vector<Process> receivers = symmetry_.representatives();
    receivers.resize(std::min(receivers.size(), most_tried));
    for (const Process p : receivers) {
      if (auto failure = finder_.find("one receiver", goal_.left, last_, outside(goal_.right, 1, last_, p)))
        return failure;
    }
    return std::nullopt;
  }

  // Most failures show in what some of the receivers hear, which is a query of a fraction of the size.
  std::optional<Failure> some_receivers() {
    constexpr std::size_t most_tried = 4;
    if (!context_.techniques.slicing || n_ <= 3 || looks_ahead(goal_.right)) return std::nullopt;
    if (auto failure = one_receiver(most_tried)) return failure;
    // To show that these find nothing can be as hard as the whole question, and would not answer it.
    constexpr Work budget = 500 * thousand;
    std::optional<Failure> failure;
    context_.session.within(budget, [&] {
      for (int count = 2; !failure && 2 * count <= n_; count *= 4) {
        const Pose pose = [&](Problem& problem) {
          Frame frame(
              [&](Round r, Process p) { return p.index() >= n_ - count ? problem.collection.row(r, p) : nullptr; });
          problem.query.require(problem.outside(goal_.right, frame, last_));
          return nullptr;
        };
        failure = finder_.find("some receivers", goal_.left, last_, pose, {{}, 0, true});
      }
    });
    return failure;
  }

  static bool looks_ahead(const Term& predicate) {
    return predicate->form == Form::HeardOf && predicate->body()->lookahead > 0;
  }

  // With look-ahead, receivers depend on each other. What a few cannot hear even if the others move freely is no
  // member.
  std::optional<Failure> few_receivers() {
    if (!context_.techniques.slicing || context_.encoding != nullptr || !looks_ahead(goal_.right)) return std::nullopt;
    for (int count = 1; count <= few_processes(n_); ++count) {
      const Pose pose = [&](Problem& problem) {
        Frame frame = problem.collection.growing();
        frame.examined = ProcessSet::all(count);
        problem.query.require(problem.outside(goal_.right, frame, last_));
        return nullptr;
      };
      if (auto failure = finder_.find("a few receivers", goal_.left, last_, pose)) return failure;
    }
    return std::nullopt;
  }

  // Both sides are closed under prefixes, so a failure at any bound shows at the last.
  std::optional<Failure> collection() {
    const bool sliced = context_.techniques.slicing && round_by_round(goal_.right);
    const Pose whole = outside(goal_.right, sliced ? last_ : 1, last_, std::nullopt);
    const bool apart = context_.techniques.slicing && receiver_by_receiver(goal_.right, n_);
    auto failure = sliced ? slice() : apart ? one_receiver(n_) : some_receivers();
    if (!sliced && !apart && !failure) failure = few_receivers();
    if (!sliced && !apart && !failure) failure = finder_.find("collection", goal_.left, last_, whole, {{}, 0, true});
    if (failure) failure->pose = whole;
    return failure;
  }

  std::optional<Failure> state() {
    const std::vector<Term> around = context_.techniques.envelopes ? envelopes(goal_.left, n_) : std::vector<Term>();
    for (const Process p : symmetry_.representatives()) {
      const Pose pose = [p, around, goal = goal_, first = first_, last = last_](Problem& problem) {
        Frame left = problem.collection.growing(p);
        Frame right = problem.collection.growing(p);
        Lits options;
        for (Round r = first; r <= last; ++r) {
          Lits parts{problem.outside(goal.right, right, r), problem.required.meets(goal.left, left, {0, r})};
          for (const Term& envelope : around) parts.push_back(problem.required.meets(envelope, left, {0, r}));
          options.push_back(problem.circuit.all(std::move(parts)));
        }
        problem.query.require(problem.circuit.any(std::move(options)));
        return nullptr;
      };
      auto failure = finder_.find("state", nullptr, last_ + std::max(goal_.left->lookahead, goal_.right->lookahead),
                                  pose, {{}, last_});
      if (failure) failure->process = p;
      if (failure) return failure;
    }
    return std::nullopt;
  }

  // If all is well before this round, two equivalent states that differ cannot both agree with one of round 1.
  std::optional<Failure> family() {
    const bool oblivious = goal_.relation == Relation::Oblivious;
    // A state of round 1 has no past, so it is equivalent only to itself.
    if (last_ == 1 && goal_.left->lookahead == 0) return std::nullopt;
    std::vector<std::pair<Round, Round>> pairs{{last_, oblivious ? 1 : last_}};
    if (oblivious && last_ > 1) pairs.emplace_back(1, last_);
    const Round offset = last_ + goal_.left->lookahead;
    for (const Process p : symmetry_.representatives()) {
      for (const auto& pair : pairs) {
        const Pose pose = [=, f = goal_.left, relation = goal_.relation](Problem& problem) {
          Frame accepted = problem.collection.growing(p);
          Frame rejected(
              [&](Round r, Process) {
                return problem.collection.row(rejected_cell(relation, pair.first, pair.second, offset, r), p);
              },
              p);
          problem.require(f, accepted, pair.first);
          problem.query.require(problem.outside(f, rejected, pair.second));
          return nullptr;
        };
        auto failure = finder_.find("equivalent states", nullptr, 2 * offset, pose, {{}, pair.first});
        if (!failure) continue;
        failure->process = p;
        std::tie(failure->accepted, failure->rejected) = pair;
        failure->offset = offset;
        return failure;
      }
    }
    return std::nullopt;
  }

  // Sets that are pairwise included round a cycle, or to and from one of them, are all equal.
  [[nodiscard]] std::vector<Asymmetry> comparisons() const {
    std::vector<Asymmetry> all;
    const std::vector<Process> receivers = symmetry_.pairs();
    for (std::size_t i = 0; i < receivers.size(); ++i) {
      const Process p = receivers[i];
      if (goal_.relation == Relation::Symmetric) {
        all.push_back({p, last_, receivers[(i + 1) % receivers.size()], last_});
      } else if (goal_.relation == Relation::TotallySymmetric) {
        all.push_back({p, last_, {}, 1});
        all.push_back({{}, 1, p, last_});
      }
    }
    // What one receiver can hear is asked of all at once, so it matters only who can hear what.
    const bool alike = context_.techniques.symmetry && receiver_blind(goal_.left);
    for (const Process p : alike ? processes(1) : symmetry_.representatives()) {
      for (Round r = 1; r <= last_ && goal_.relation == Relation::RoundSymmetric; ++r) {
        all.push_back({p, r, {}, last_});
        if (r < last_) all.push_back({p, last_, {}, r});
      }
    }
    return all;
  }

  std::optional<Failure> asymmetry() {
    for (const Asymmetry& at : comparisons()) {
      const Pose pose = [at, goal = goal_, n = n_](Problem& problem) {
        Frame other([&](Round r, Process) -> RowPtr {
          if (goal.relation == Relation::Symmetric) return problem.collection.row(r, at.process);
          if (r == at.other_round) return problem.collection.row(at.round, at.process);
          return goal.relation == Relation::RoundSymmetric ? exact_row(Lits(n, yes)) : nullptr;
        });
        if (goal.relation != Relation::RoundSymmetric) other.only = at.other_process;
        problem.query.require(problem.outside(goal.right ? goal.right : goal.left, other, at.other_round));
        return nullptr;
      };
      auto failure = finder_.find("symmetry", goal_.left, last_, pose, {{at.process, at.other_process}});
      if (failure) failure->asymmetry = at;
      if (failure) return failure;
    }
    return std::nullopt;
  }

  const Claim& goal_;
  Round first_;
  Round last_;
  const Context& context_;
  int n_;
  Finder finder_;
  const Symmetry& symmetry_;
};

}  // namespace

Round rejected_cell(Relation family, Round accepted, Round rejected, Round offset, Round r) {
  if (r == rejected) return accepted;
  return family == Relation::Conservative && r < rejected ? r : offset + r;
}

bool round_by_round(const Term& predicate) {
  const Form form = predicate->form;
  return form == Form::Product || form == Form::EveryRound || form == Form::EachRound || form == Form::OnTotalPast ||
         form == Form::OnAnyPast || predicate->total();
}

bool takes_ranges(const Claim& goal, const Context& context) {
  if (goal.relation == Relation::Valid)
    return encoding_for(context.encoding, goal.left).local && !window_of(goal.left, context.n);
  return goal.relation == Relation::Included &&
         (goal.left->strategy() || !context.techniques.slicing || !round_by_round(goal.right));
}

std::optional<Failure> probe(const Claim& goal, Round first, Round last, const Context& context) {
  return Prober(goal, first, last, context).run();
}

}  // namespace heardof
