// Symbolic execution of one process's block in one round. Its own variables are concrete and what it hears is symbolic.
// An assignment has finitely many values, so execution forks on them, and each outcome gets the condition of its path.
#include "encodings/counting/local_states/turn.hpp"

#include "encodings/counting/local_states/reader.hpp"

namespace heardof::local_states {
namespace {

void add_needs(const Expr& e, Needs& needs) {
  if (e->op == Op::Stored && !e->args.empty()) needs.sent.insert(e->number);
  for (const Expr& arg : e->args) {
    if (arg->reads.stored) add_needs(arg, needs);
  }
}

void add_needs(const std::vector<Step>& steps, Needs& needs) {
  for (const Step& step : steps) {
    add_needs(step.expr, needs);
    needs.self |= needs_self(step.expr);
    add_needs(step.then, needs);
    add_needs(step.otherwise, needs);
  }
}

template <class Key>
void add_way(std::map<Key, Formula>& ways, const Key& key, const Formula& on) {
  if (on.is_false()) return;
  const auto [entry, fresh] = ways.try_emplace(key, on);
  if (!fresh) entry->second = either(entry->second, on);
}

class Forks {
 public:
  using Ways = std::map<Locals, Formula>;

  Forks(const Algorithm& algorithm, CounterState& view, Local& own, Setting& setting)
      : algorithm_(algorithm), view_(view), own_(own), setting_(setting) {}

  Ways run(const std::vector<Step>& steps, Ways ways) {
    for (const Step& step : steps) {
      Ways next;
      Ways passed;
      for (const auto& [values, on] : ways) {
        own_.values = values;
        for (const auto& [x, also] : options(step, on)) {
          Locals changed = values;
          if (step.kind != Step::Kind::Branch) changed[step.variable] = x;
          add_way(step.kind == Step::Kind::Branch && x == 0 ? passed : next, changed, both(on, also));
        }
      }
      ways = run(step.then, std::move(next));
      for (const auto& [values, on] : run(step.otherwise, std::move(passed))) add_way(ways, values, on);
    }
    return ways;
  }

  std::vector<Formula> faults;
  std::map<const Step*, Formula> reached;

 private:
  Options options(const Step& step, const Formula& path) {
    z3::context& z3 = setting_.z3();
    const Expr domain = step.kind == Step::Kind::Branch ? nullptr : algorithm_.variables[step.variable].domain;
    CounterDomain reader(setting_, view_);
    Options found = reader.values(step.expr, domain);
    std::vector<Formula> wrong{reader.hazards()};
    if (step.kind == Step::Kind::Choose) {
      std::vector<Formula> members;
      for (const auto& entry : found) members.push_back(entry.second);
      wrong.push_back(negated(any_of(z3, members)));
    }
    std::erase_if(found, [&](const auto& entry) {
      const bool outside = domain && !std::binary_search(domain->set.begin(), domain->set.end(), entry.first);
      if (outside) wrong.push_back(entry.second);
      return outside;
    });
    faults.push_back(both(path, any_of(z3, wrong)));
    add_way(reached, &step, path);
    return found;
  }

  const Algorithm& algorithm_;
  CounterState& view_;
  Local& own_;
  Setting& setting_;
};

// Takes the receiver out of the two groups of its kind. Gives the formula that it is in the one that it should be in.
Formula set_apart(CounterState& view, const Local& kind, const ReceiverState& receiver) {
  const std::vector<Local>& kinds = receiver.hearings.kinds;
  const std::size_t first = 2 * (std::lower_bound(kinds.begin(), kinds.end(), kind) - kinds.begin());
  const Formula& itself = receiver.hearing.itself;
  const Count one = itself.ctx().int_val(1);
  Formula possible = itself.ctx().bool_val(true);
  for (const bool unheard : {false, true}) {
    Count& count = view.groups[first + (unheard ? 1 : 0)].count;
    possible = both(possible, entails(negated(itself, unheard), positive(count)));
    count = minus(count, only_if(negated(itself, unheard), one));
  }
  view.self = view.groups.size();
  view.groups.push_back({kind, one, itself, true});
  return possible;
}

}  // namespace

Needs needs_of(const std::vector<Step>& block, const Expr& cell) {
  Needs needs{{}, needs_self(cell)};
  add_needs(block, needs);
  return needs;
}

Local kind_of(const Local& state, const Needs& needs) {
  Local kind{Locals(state.values.size()), state.name, state.health};
  for (const Integer variable : needs.sent) kind.values[variable] = state.values[variable];
  return kind;
}

Reactions reactions_of(const Algorithm& algorithm, const Expr& cell, const Needs& needs, const ReceiverState& receiver,
                       Setting& setting) {
  z3::context& z3 = setting.z3();
  Local own = receiver.state;
  CounterState view{receiver.hearings.round, groups_in(receiver.hearings, receiver.hearing), receiver.hearings.names,
                    &own};
  Formula possible = needs.self ? set_apart(view, kind_of(own, needs), receiver) : z3.bool_val(true);
  possible = both(possible, CounterDomain(setting, view).truth(cell));
  Forks forks(algorithm, view, own, setting);
  Forks::Ways outcomes = forks.run(block_of(algorithm, view.round), {{receiver.state.values, possible}});
  return {std::move(outcomes), any_of(z3, forks.faults), std::move(forks.reached)};
}

}  // namespace heardof::local_states
