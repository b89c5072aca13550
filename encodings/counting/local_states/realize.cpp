// Concretisation of counts. Processes are assigned to the counted moves in order. Each hears the first senders of each
// kind, so that the heard-of sets overlap as much as their counts allow. At the end, those that were given names swap
// places with the processes of those numbers.
#include "encodings/counting/local_states/realize.hpp"

namespace heardof::local_states {
namespace {

class Casting {
 public:
  Casting(const z3::model& model, const Algorithm& algorithm, int n)
      : model_(model), algorithm_(algorithm), n_(n), states_(n), trace_{{}, Collection(n, 0, {})} {}

  void add(const Stage& stage) {
    for (const auto& [members, population] : stage.origins) {
      auto next = members.begin();
      for (const auto& [state, count] : population) {
        for (Integer i = value_in(model_, count); i > 0; --i) states_[(next++)->index()] = state;
      }
    }
    for (const std::vector<Transition>& moves : stage.preludes) make(dealt(moves));
    for (const Process p : processes(n_)) {
      if (states_[p.index()].name != 0) named_.emplace(Process::numbered(states_[p.index()].name), p);
    }
    if (stage.hearings.round > 0) {
      const std::vector<const Transition*> steps = dealt(stage.steps);
      listen(stage, steps);
      make(steps);
    }
    Configuration& now = trace_.states.emplace_back();
    for (const Local& state : states_)
      now.emplace_back(state.values.begin(), state.values.begin() + std::ssize(algorithm_.variables));
  }

  [[nodiscard]] std::optional<Trace> renamed() const {
    // Who plays each process.
    std::vector<Process> cast = processes(n_);
    for (const auto& [name, actor] : named_) std::swap(cast[name.index()], *std::find(cast.begin(), cast.end(), actor));
    const auto miscast = [&](const auto& entry) { return cast[entry.first.index()] != entry.second; };
    if (std::any_of(named_.begin(), named_.end(), miscast)) return std::nullopt;
    Trace result = trace_;
    for (const Process p : processes(n_)) {
      const Process actor = cast[p.index()];
      for (Round r = 0; r <= result.rounds(); ++r) {
        result.states[r][p.index()] = trace_.states[r][actor.index()];
        for (const Process k : processes(r > 0 ? n_ : 0))
          result.heard_of(r, p).set(k, trace_.heard_of(r, actor).contains(cast[k.index()]));
      }
    }
    return result;
  }

 private:
  [[nodiscard]] std::vector<const Transition*> dealt(const std::vector<Transition>& moves) const {
    std::map<Local, std::vector<const Transition*>> open;
    for (const Transition& move : moves)
      open[move.from].insert(open[move.from].end(), value_in(model_, move.count), &move);
    std::vector<const Transition*> each;
    for (const Local& state : states_) {
      if (open[state].empty()) throw InternalError("the counts of a model do not add up");
      each.push_back(open[state].back());
      open[state].pop_back();
    }
    return each;
  }

  void make(const std::vector<const Transition*>& moves) {
    for (int i = 0; i < n_; ++i) states_[i] = moves[i]->to;
  }

  void listen(const Stage& stage, const std::vector<const Transition*>& steps) {
    std::map<Local, std::vector<Process>> senders;
    for (const Process k : processes(n_)) senders[kind_of(states_[k.index()], stage.needs)].push_back(k);
    trace_.heard_of.resize(stage.hearings.round, {});
    for (const Process p : processes(n_)) {
      const Hearing& hearing = stage.hearings.all[steps[p.index()]->hearing];
      for (std::size_t k = 0; k < hearing.heard.size(); ++k) {
        std::vector<Process> order = senders[stage.hearings.kinds[k]];
        const bool first = holds_in(model_, hearing.itself);
        if (stage.needs.self)
          std::stable_partition(order.begin(), order.end(), [&](Process q) { return (q == p) == first; });
        order.resize(value_in(model_, hearing.heard[k]));
        for (const Process sender : order) trace_.heard_of(stage.hearings.round, p).set(sender);
      }
    }
  }

  const z3::model& model_;
  const Algorithm& algorithm_;
  int n_;
  std::vector<Local> states_;
  /// A name, and who had it.
  std::set<std::pair<Process, Process>> named_;
  Trace trace_;
};

}  // namespace

std::optional<Trace> realize(const std::deque<Stage>& stages, const z3::model& model, const Algorithm& algorithm,
                             int n) {
  Casting casting(model, algorithm, n);
  for (const Stage& stage : stages) casting.add(stage);
  return casting.renamed();
}

}  // namespace heardof::local_states
