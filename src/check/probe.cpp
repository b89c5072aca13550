// Every goal is an inclusion: some x is in the left side and outside the right. The right side is encoded first, and
// adds to the sheet the cells that it reads. The left side then sees a box that is open everywhere else, so a claim
// about one process's last round costs one cell, however large the system.
#include "check/probe.hpp"

#include <fmt/core.h>

#include "analysis/possible_faults.hpp"
#include "analysis/repeating_rounds.hpp"
#include "check/symmetry.hpp"
#include "encodings/schedule.hpp"
#include "simplify/envelope.hpp"
#include "simplify/rewrite.hpp"

namespace heardof {
namespace {

using Pose = std::function<EventReader(Problem&)>;

class Prober {
 public:
  Prober(const Claim& goal, Round first, Round last, const Context& context)
      : goal_(goal), first_(first), last_(last), context_(context), n_(context.n), symmetry_(goal, context) {}

  std::optional<Failure> run() {
    switch (goal_.relation) {
      case Relation::Valid: return stall();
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

  // Dropping the requirement that the moves so far were allowed can only add stalls, and leaves no order to find.
  bool cannot_stall() {
    const Round furthest = horizon(last_, goal_.left->lookahead, n_);
    return !find("stall, with any moves allowed", goal_.right, furthest, [&](Problem& problem) {
      Grid<Lit> reaches(n_, furthest, yes);
      for (Round r = last_ + 1; r <= furthest; ++r) {
        for (const Process p : processes(n_)) {
          reaches(r, p) =
              problem.circuit.both(reaches(r - 1, p), problem.circuit.variable({"leaves", {p.number(), r - 1}}));
        }
      }
      const Reached reached = [&](Process p, Round r) { return r > furthest ? no : reaches(r, p); };
      require_blocked(problem, goal_.left, last_, reached, sent_rows(problem, reached));
      // No senders are sorted here, so the processes of an anonymous goal can be: by whether they leave the round.
      for (int i = 1; i < n_ && symmetry_.anonymous(); ++i) {
        problem.query.require(
            problem.circuit.implies(reached(Process::at(i - 1), last_ + 1), reached(Process::at(i), last_ + 1)));
      }
      for (const Process p : processes(n_)) problem.sheet.row(last_, p);
      return nullptr;
    });
  }

 private:
  // Solves for a member of `left`, a predicate or null, that has what `pose` requires.
  std::optional<Failure> find(const std::string& purpose, const Term& left, Round rounds, const Pose& pose,
                              int named = 0) {
    const auto problem =
        std::make_shared<Problem>(context_.session, context_.settings(), fmt::format("{}, round {}", purpose, last_));
    const EventReader reader = pose(*problem);
    symmetry_.order_senders(*problem, named);
    if (left && context_.techniques.envelopes) {
      const std::vector<Term> around = envelopes(left, n_);
      for (const Term& envelope : around) {
        Frame frame = problem->sheet.frozen();
        problem->require(envelope, frame, rounds);
      }
      // The envelopes often settle the matter, and a term with parts can be costly to write out.
      if (!around.empty() && !left->parts.empty() && !problem->query.solve()) return std::nullopt;
    }
    if (left) {
      Frame frame = problem->sheet.frozen();
      const auto& cells = problem->sheet.cells();
      const bool one_round =
          context_.techniques.rewriting && !cells.empty() && cells.rbegin()->first.first == frame.from;
      problem->require(one_round ? simplify_one_round(left, n_) : left, frame, rounds);
    }
    const std::optional<Model> model = problem->query.solve();
    if (!model) return std::nullopt;
    Failure failure;
    failure.round = last_;
    failure.box = problem->sheet.box(*model, rounds);
    failure.pose = pose;
    if (reader)
      failure.events = [problem, reader, model](const Collection& delivered) { return reader(*model, &delivered); };
    return failure;
  }

  std::optional<Failure> stall() {
    const Encoding& encoding = encoding_for(context_.encoding, goal_.left);
    const auto pose = [&encoding, f = goal_.left, first = first_, last = last_,
                       n = n_](std::optional<Process> suspect) {
      return [=, &encoding](Problem& problem) {
        // Where the goal names no process, every receiver is one of the sheet's.
        for (const Process p : processes(suspect ? 0 : n)) problem.sheet.row(last, p);
        return encoding.stall(problem, {f, first, last, suspect});
      };
    };
    const Round rounds = horizon(last_, goal_.left->lookahead, n_);
    if (!encoding.local) return find("stall", goal_.right, rounds, pose(std::nullopt));
    for (const Process p : symmetry_.representatives()) {
      auto failure = find("stall", goal_.right, rounds, pose(p));
      if (!failure) continue;
      failure->pose = pose(std::nullopt);
      return failure;
    }
    return std::nullopt;
  }

  static Pose outside(const Term& right, Round from, Round rounds, std::optional<Process> only) {
    return [=](Problem& problem) {
      Frame frame = problem.sheet.growing();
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

  // Whether an expression may rely on an earlier conjunct to keep it from a fault.
  [[nodiscard]] bool any_hazard(const Expr& e) const { return can_fault(e, BoundsScope(n_)); }

  std::optional<Failure> slice() {
    const Term& right = goal_.right;
    if (right->form == Form::EachRound)
      return find("round", goal_.left, last_, outside(right, last_, last_, std::nullopt));
    if (right->form == Form::EveryRound) {
      std::vector<std::pair<Expr, int>> parts;
      conjuncts(right->expr, 0, parts);
      for (const auto& [part, named] : parts) {
        const Pose pose = outside(constrained(Form::EveryRound, part), last_, last_, std::nullopt);
        if (auto failure = find("round", goal_.left, last_, pose, named)) return failure;
      }
      return std::nullopt;
    }
    for (const Process p : symmetry_.representatives()) {
      if (auto failure = find("cell", goal_.left, last_, outside(right, last_, last_, p))) return failure;
    }
    return std::nullopt;
  }

  // Both sides are closed under prefixes, so a failure at any bound shows at the last.
  std::optional<Failure> collection() {
    const bool sliced = context_.techniques.slicing && round_by_round(goal_.right);
    const Pose whole = outside(goal_.right, sliced ? last_ : 1, last_, std::nullopt);
    auto failure = sliced ? slice() : find("collection", goal_.left, last_, whole);
    if (failure) failure->pose = whole;
    return failure;
  }

  std::optional<Failure> state() {
    const std::vector<Term> around = context_.techniques.envelopes ? envelopes(goal_.left, n_) : std::vector<Term>();
    for (const Process p : symmetry_.representatives()) {
      const Pose pose = [p, around, goal = goal_, first = first_, last = last_](Problem& problem) {
        Frame left = problem.sheet.growing(p);
        Frame right = problem.sheet.growing(p);
        Lits options;
        for (Round r = first; r <= last; ++r) {
          Lits parts{problem.outside(goal.right, right, r), problem.required.meets(goal.left, left, {0, r})};
          for (const Term& envelope : around) parts.push_back(problem.required.meets(envelope, left, {0, r}));
          options.push_back(problem.circuit.all(std::move(parts)));
        }
        problem.query.require(problem.circuit.any(std::move(options)));
        return nullptr;
      };
      auto failure = find("state", nullptr, last_ + std::max(goal_.left->lookahead, goal_.right->lookahead), pose);
      if (failure) failure->process = p;
      if (failure) return failure;
    }
    return std::nullopt;
  }

  // If all is well before this round, two equivalent states that differ cannot both agree with one of round 1.
  std::optional<Failure> family() {
    const bool oblivious = goal_.relation == Relation::Oblivious;
    std::vector<std::pair<Round, Round>> pairs{{last_, oblivious ? 1 : last_}};
    if (oblivious && last_ > 1) pairs.emplace_back(1, last_);
    const Round offset = last_ + goal_.left->lookahead;
    for (const Process p : symmetry_.representatives()) {
      for (const auto& pair : pairs) {
        const Pose pose = [=, f = goal_.left, relation = goal_.relation](Problem& problem) {
          Frame accepted = problem.sheet.growing(p);
          Frame rejected(
              [&](Round r, Process) {
                return problem.sheet.row(rejected_cell(relation, pair.first, pair.second, offset, r), p);
              },
              p);
          problem.require(f, accepted, pair.first);
          problem.query.require(problem.outside(f, rejected, pair.second));
          return nullptr;
        };
        auto failure = find("equivalent states", nullptr, 2 * offset, pose);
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
    for (const Process p : processes(n_)) {
      if (goal_.relation == Relation::Symmetric) {
        all.push_back({p, last_, Process::at((p.index() + 1) % n_), last_});
      } else if (goal_.relation == Relation::TotallySymmetric) {
        all.push_back({p, last_, {}, 1});
        all.push_back({{}, 1, p, last_});
      }
    }
    for (const Process p : symmetry_.representatives()) {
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
          if (goal.relation == Relation::Symmetric) return problem.sheet.row(r, at.process);
          if (r == at.other_round) return problem.sheet.row(at.round, at.process);
          return goal.relation == Relation::RoundSymmetric ? exact_row(Lits(n, yes)) : nullptr;
        });
        if (goal.relation != Relation::RoundSymmetric) other.only = at.other_process;
        problem.query.require(problem.outside(goal.left, other, at.other_round));
        return nullptr;
      };
      auto failure = find("symmetry", goal_.left, last_, pose, std::max(at.process, at.other_process).number());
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
  Symmetry symmetry_;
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

bool cannot_stall(const Claim& goal, Round round, const Context& context) {
  return Prober(goal, round, round, context).cannot_stall();
}

}  // namespace heardof
