// With look-ahead, the exact query for a stall has to order all moves, which is costly. Two approximations need no
// order. An over-candidates lets processes move whether or not the strategy allows it, which can only add stalls. An
// under-candidates lets them move only in lockstep and with no early messages, which can only drop some.
#include "engines/bounded/stalls.hpp"

#include "encodings/boolean/schedule.hpp"
#include "engines/bounded/finder.hpp"
#include "engines/bounded/projection.hpp"

namespace heardof {
namespace {

/// Everybody gets to round `first`, and perhaps further.
class Progress {
 public:
  Progress(Circuit& circuit, int n, Round first, Round last) : reaches_(n, last, yes) {
    for (Round r = first + 1; r <= last; ++r) {
      for (const Process p : processes(n))
        reaches_(r, p) = circuit.both(reaches_(r - 1, p), circuit.variable({"leaves", {p.number(), r - 1}}));
    }
  }
  Lit operator()(Process p, Round r) const { return r > reaches_.rounds() ? no : reaches_(r, p); }

 private:
  Grid<Lit> reaches_;
};

// The symbolic collection then has every receiver, so no sender is sorted that is also one.
void name_all_receivers(Problem& problem, Round round) {
  for (const Process p : processes(problem.required.n())) problem.collection.row(round, p);
}

std::vector<Event> in_lockstep(const Reached& reached, const Model& model, const Collection& delivered) {
  std::vector<Event> events;
  const std::vector<Process>& everyone = processes(delivered.width());
  for (Round r = 1; r < delivered.rounds(); ++r) {
    for (const Process p : everyone) {
      for (const Process k : delivered(r, p).members()) {
        if (model(reached(p, r + 1)) && model(reached(k, r))) events.emplace_back(Deliver{r, k, p});
      }
    }
    for (const Process p : everyone) {
      if (model(reached(p, r + 1))) events.emplace_back(Next{p});
    }
  }
  return events;
}

class Stalls {
 public:
  Stalls(const Claim& goal, Round last, const Context& context)
      : goal_(goal),
        last_(last),
        context_(context),
        n_(context.n),
        ahead_(goal.left->lookahead),
        finder_(goal, last, context) {}

  [[nodiscard]] std::optional<Failure> find(Round first) const {
    const Encoding& encoding = encoding_for(context_.encoding, goal_.left);
    const auto exact = [&](std::optional<Process> candidate) -> Pose {
      return [&encoding, goal = StallGoal{goal_.left, first, last_, candidate}](Problem& problem) {
        if (!goal.candidate) name_all_receivers(problem, goal.last);
        return encoding.stall(problem, goal);
      };
    };
    const Round rounds = horizon(last_, ahead_, n_);
    std::optional<Failure> failure;
    if (encoding.local) {
      for (const Process p : finder_.symmetry().representatives()) {
        if (!failure) failure = finder_.find("stall", goal_.right, rounds, exact(p));
      }
    } else {
      if (context_.techniques.slicing && context_.encoding == nullptr) failure = prompt_stall();
      if (!failure) failure = finder_.find("stall", goal_.right, rounds, exact(std::nullopt));
    }
    if (failure) failure->pose = exact(std::nullopt);
    return failure;
  }

  [[nodiscard]] bool ruled_out() const {
    if (accepts_with_any_future()) return true;
    // Those who could release the process in the least round are the first link of any chain.
    const Round first_link = last_ + ahead_ - 1;
    const Round whole_chain = highest_blocked(last_, ahead_, n_);
    const bool few_first = finder_.symmetry().anonymous() && n_ > 1;
    return (few_first && !stalls_with_free_moves(first_link, few_processes(n_))) ||
           (first_link < whole_chain && !stalls_with_free_moves(first_link, n_)) ||
           !stalls_with_free_moves(whole_chain, n_);
  }

 private:
  // A process that is blocked in the least round has all that is delivered to it up to there, and nothing later from
  // itself. The rest of its future is left open: the symbolic collection has those rounds, but the predicate is not
  // asked about them.
  [[nodiscard]] bool accepts_with_any_future() const {
    constexpr Work for_one_view = 1500 * thousand;
    const std::vector<Process> candidates = finder_.symmetry().representatives();
    const Term views = for_one_receiver(goal_.right, context_);
    return std::all_of(candidates.begin(), candidates.end(), [&](Process p) {
      const Pose pose = [&](Problem& problem) {
        Frame state = problem.collection.growing(p);
        problem.query.require(problem.outside(goal_.left, state, last_));
        for (Round r = last_ + 1; r <= last_ + ahead_; ++r)
          problem.query.require(!problem.collection.row(r, p)->may[p.index()]);
        problem.collection.row(last_, p);
        return nullptr;
      };
      bool accepted = false;
      context_.session.within(for_one_view, [&] {
        accepted = !finder_.find("stall, with any future", views, last_, pose, {{}, last_});
      });
      return accepted;
    });
  }

  // Nothing is asked of a process that is blocked in a round after `examined`, nor of the states of any but the first
  // `count`. No senders are sorted here, so the processes of an anonymous goal can be: by how far they get, and the
  // blocked first among those that get equally far.
  [[nodiscard]] bool stalls_with_free_moves(Round examined, int count) const {
    const Round furthest = std::min(examined + ahead_, horizon(last_, ahead_, n_));
    const Pose pose = [&](Problem& problem) {
      Circuit& c = problem.circuit;
      const Reached reached = Progress(c, n_, last_, furthest);
      const Lits blocked = require_blocked(problem, {goal_.left, last_, last_, std::nullopt}, reached,
                                           sent_rows(problem, reached), {examined, true, count});
      for (int i = 1; i < n_ && finder_.symmetry().anonymous(); ++i) {
        Lits further;
        for (Round r = last_ + 1; r <= furthest; ++r) {
          problem.query.require(c.implies(reached(Process::at(i - 1), r), reached(Process::at(i), r)));
          further.push_back(c.both(!reached(Process::at(i - 1), r), reached(Process::at(i), r)));
        }
        problem.query.require(c.any({blocked[i - 1], !blocked[i], c.any(further)}));
      }
      problem.collection.row(last_, Process());
      return nullptr;
    };
    return finder_.find("stall, with any moves allowed", goal_.right, furthest, pose, {processes(n_)}).has_value();
  }

  // Each move sees all that has been sent of its round and the earlier ones. First only one process is blocked, so that
  // only one state has to be refuted.
  [[nodiscard]] std::optional<Failure> prompt_stall() const {
    const Round furthest = std::min(last_ + ahead_, horizon(last_, ahead_, n_));
    for (const std::optional<Process> candidate : {std::optional(Process()), std::optional<Process>()}) {
      const Pose pose = [&](Problem& problem) -> EventReader {
        const Reached reached = Progress(problem.circuit, n_, last_, furthest);
        const Rows sent = sent_rows(problem, reached);
        for (Round t = 1; t < furthest; ++t) {
          for (const Process p : processes(n_)) {
            Frame state([&](Round r, Process) { return r <= t ? sent(r, p) : exact_row(Lits(n_, no)); }, p);
            problem.query.require(
                problem.circuit.implies(reached(p, t + 1), problem.required.meets(goal_.left, state, {0, t})));
          }
        }
        require_blocked(problem, {goal_.left, last_, last_, candidate}, reached, sent, {last_});
        name_all_receivers(problem, last_);
        return [reached](const Model& model, const Collection* delivered) {
          return in_lockstep(reached, model, *delivered);
        };
      };
      if (auto failure = finder_.find("stall, in lockstep", goal_.right, horizon(last_, ahead_, n_), pose))
        return failure;
    }
    return std::nullopt;
  }

  const Claim& goal_;
  Round last_;
  const Context& context_;
  int n_;
  int ahead_;
  Finder finder_;
};

}  // namespace

std::optional<Failure> find_stall(const Claim& goal, Round first, Round last, const Context& context) {
  return Stalls(goal, last, context).find(first);
}

bool cannot_stall(const Claim& goal, Round round, const Context& context) {
  return Stalls(goal, round, context).ruled_out();
}

}  // namespace heardof
