// Counter abstraction (Pnueli, Xu and Zuck, 2002), with exact counts. Take any run. Count the processes in each local
// state, and those that take each step; and for each condition on what is heard under which a step is taken, pick one
// process that takes it. These numbers meet the constraints below, so where the constraints allow nothing bad there is
// no bad run. Under a `product` the converse holds too, since receivers choose independently and may all copy the one
// that was picked.
//
// A process whose number an expression reads has its name in its local state. Until then nothing tells it from the
// others, so it is drawn from among them when it is first needed.
#include "encodings/counting/local_states/rounds.hpp"

#include "encodings/counting/local_states/reader.hpp"
#include "terms/statement.hpp"

namespace heardof::local_states {
namespace {

constexpr std::size_t most_states = 600;
constexpr std::size_t most_names = 4;
constexpr Integer steps_for_a_round = 3'000'000;

void list_history(const Expr& e, int lag, std::set<HistoryVariable>& found) {
  if (e->op == Op::Once) lag = 0;
  if (e->op == Op::Previous && lag != at_start) ++lag;
  if (e->op == Op::Initially) lag = at_start;
  if (e->op == Op::Stored && lag == at_start) found.emplace(e->number, at_start);
  for (int k = 1; e->op == Op::Stored && k <= lag; ++k) found.emplace(e->number, k);
  for (const Expr& arg : e->args) list_history(arg, lag, found);
}

Population gathered(const std::vector<Transition>& moves, Session& session, std::vector<Formula>& facts) {
  std::map<Local, std::vector<Count>> arrivals;
  for (const Transition& move : moves) {
    if (!move.fault) arrivals[move.to].push_back(move.count);
  }
  if (arrivals.size() > most_states) throw Uncountable("so many local states");
  Population population;
  for (const auto& [state, counts] : arrivals) {
    const Count& count =
        population.emplace(state, counts.size() == 1 ? counts[0] : fresh_integer(session, "in_state")).first->second;
    if (counts.size() > 1) facts.push_back(count == total(session.z3(), counts) && count >= 0);
  }
  return population;
}

template <class Test>
Count count_where(z3::context& z3, const Population& population, const Test& test) {
  std::vector<Count> counts;
  for (const auto& [state, count] : population) {
    if (test(state)) counts.push_back(count);
  }
  return total(z3, counts);
}

std::vector<Locals> combinations(const std::vector<IntegerSet>& values) {
  std::vector<Locals> all(1);
  for (const IntegerSet& options : values) {
    if (all.size() * options.size() > most_states) throw Uncountable("so many local states");
    std::vector<Locals> longer;
    for (const Locals& begun : all) {
      for (const Integer x : options) longer.emplace_back(begun).push_back(x);
    }
    all = std::move(longer);
  }
  return all;
}

}  // namespace

CounterAbstraction::CounterAbstraction(const Invariance& claim, const Sizes& sizes, int n)
    : claim_(claim), network_(network_around(claim.predicate, n)), setting_{sizes, n} {
  for (const Declared& variable : claim.algorithm->variables) {
    const Reads first = variable.first ? variable.first->reads : Reads();
    if (first.parameters || (first.self && n == all_processes) || (variable.domain && !variable.domain->constant()))
      throw Uncountable("values that depend on the instance", variable.where);
  }
  std::set<HistoryVariable> history;
  list_history(claim.condition, 0, history);
  std::size_t slot = claim.algorithm->variables.size();
  for (const HistoryVariable& earlier : history) setting_.history[earlier] = slot++;
}

Formula CounterAbstraction::scope() const {
  return at_most(setting_.z3().int_val(setting_.least_n), setting_.sizes.n());
}

std::vector<Count> CounterAbstraction::share(const Count& count, std::size_t ways, std::vector<Formula>& facts) const {
  if (ways == 1) return {count};
  std::vector<Count> shares;
  while (shares.size() < ways)
    facts.push_back(shares.emplace_back(fresh_integer(setting_.sizes.session, "moving")) >= 0);
  facts.push_back(total(setting_.z3(), shares) == count);
  return shares;
}

Stage CounterAbstraction::start(const Names& kept) {
  z3::context& z3 = setting_.z3();
  const int n = std::max(1, setting_.n);
  std::map<std::vector<IntegerSet>, std::vector<Process>> alike;
  for (const Process p : processes(n)) {
    std::vector<IntegerSet> values;
    for (const Declared& variable : claim_.algorithm->variables) {
      if (values.emplace_back(first_values(variable, p, n)).size() > most_states)
        throw Uncountable("so many local states");
    }
    alike[values].push_back(p);
  }
  const auto alone = [&](const auto& entry) { return alike.size() > 1 && entry.second.size() == 1; };
  const bool few_alone = std::count_if(alike.begin(), alike.end(), alone) <= 2;
  Stage stage(z3);
  std::vector<Transition> moves;
  kept_.clear();
  for (const auto& entry : alike) {
    const Integer name = few_alone && alone(entry) ? entry.second.front().number() : 0;
    if (name != 0) kept_.insert(name);
    const std::vector<Locals> firsts = combinations(entry.first);
    const Count count = alike.size() == 1 ? setting_.sizes.n() : z3.int_val(static_cast<Integer>(entry.second.size()));
    const std::vector<Count> shares = share(count, firsts.size(), stage.facts);
    Population& origin = stage.origins.emplace_back(entry.second, Population()).second;
    for (std::size_t i = 0; i < firsts.size(); ++i) {
      Local state{firsts[i], name};
      for (const auto& earlier : setting_.history) state.values.push_back(firsts[i][earlier.first.first]);
      origin.emplace(state, shares[i]);
      moves.push_back({state, state, shares[i]});
    }
  }
  const Names had = kept_;
  kept_.insert(kept.begin(), kept.end());
  if (kept_.size() > most_names) throw Uncountable("so many processes that are given by their numbers");
  stage.hearings.names = kept_;
  stage.after = prelude(stage, gathered(moves, setting_.sizes.session, stage.facts), had);
  return stage;
}

Stage CounterAbstraction::next(const std::deque<Stage>& stages, bool forgets) {
  const auto round = static_cast<Round>(stages.size());
  const Names& had = stages.back().hearings.names;
  const bool afresh = forgets && (round - 1) % claim_.algorithm->blocks.size() == 0;
  return build(stages.back().after, had, afresh ? kept_ : had, round, &stages);
}

Stage CounterAbstraction::from(const Population& before, const Names& names, Round round) {
  return build(before, names, names, round, nullptr);
}

Stage CounterAbstraction::build(const Population& before, const Names& had, Names names, Round round,
                                const std::deque<Stage>* past) {
  setting_.budget = steps_for_a_round;
  while (true) {
    try {
      Stage stage(setting_.z3());
      stage.hearings.round = round;
      stage.hearings.names = names;
      take_steps(stage, prelude(stage, before, had));
      judge(stage, past);
      return stage;
    } catch (const NeedsName& needed) {
      if (!names.insert(needed.name).second || names.size() > most_names)
        throw Uncountable("so many processes that are given by their numbers", claim_.where);
    }
  }
}

// All processes make a change, or else as many of those that it changes as `limit` allows.
Population CounterAbstraction::relabel(Stage& stage, const Population& before,
                                       const std::function<Local(Local)>& change, bool all,
                                       const std::function<Formula(const Count&)>& limit) const {
  std::vector<Transition>& moves = stage.preludes.emplace_back();
  std::vector<Count> changed;
  for (const auto& [state, count] : before) {
    const Local other = change(state);
    const std::vector<Count> shares = share(count, all || other == state ? 1 : 2, stage.facts);
    moves.push_back({state, other, shares.front()});
    if (shares.size() == 1) continue;
    moves.push_back({state, state, shares.back()});
    changed.push_back(shares.front());
  }
  if (limit) stage.facts.push_back(limit(total(setting_.z3(), changed)));
  return gathered(moves, setting_.sizes.session, stage.facts);
}

Population CounterAbstraction::prelude(Stage& stage, Population now, const Names& had) const {
  const Names& names = stage.hearings.names;
  const auto renaming = [](Integer from, Integer to) {
    return [from, to](const Local& state) {
      return Local{state.values, state.name == from ? to : state.name, state.health};
    };
  };
  // New names are given first, so that none goes to a process that has just had another.
  for (const Integer name : names) {
    if (!had.contains(name)) now = relabel(stage, now, renaming(0, name), false, [](const Count& k) { return k == 1; });
  }
  for (const Integer name : had) {
    if (!names.contains(name)) now = relabel(stage, now, renaming(name, 0), true, nullptr);
  }
  if (!network_.crashes || stage.hearings.round == 0) return now;
  const auto failing = [](const Local& state) {
    return Local{state.values, state.name, state.health == Health::Up ? Health::Failing : state.health};
  };
  now = relabel(stage, now, failing, false, nullptr);
  stage.facts.push_back(few_crashes(now));
  return now;
}

Formula CounterAbstraction::few_crashes(const Population& population) const {
  return at_most(count_where(setting_.z3(), population, [](const Local& state) { return state.health != Health::Up; }),
                 linear(network_.crashes, setting_.sizes));
}

Local CounterAbstraction::arrived(const Local& from, Locals values) const {
  for (const auto& [earlier, slot] : setting_.history) {
    if (earlier.second == 1) values[slot] = from.values[earlier.first];
    if (earlier.second > 1) values[slot] = from.values[setting_.history.at({earlier.first, earlier.second - 1})];
  }
  return {std::move(values), from.name, from.health == Health::Up ? Health::Up : Health::Down};
}

void CounterAbstraction::take_steps(Stage& stage, const Population& now) {
  z3::context& z3 = setting_.z3();
  Session& session = setting_.sizes.session;
  Hearings& hearings = stage.hearings;
  stage.needs = needs_of(block_of(*claim_.algorithm, hearings.round), network_.cell);
  hearings.reliable = network_.crashes != nullptr;
  std::vector<Transition> senders;
  for (const auto& [state, count] : now) senders.push_back({state, kind_of(state, stage.needs), count});
  for (const auto& [kind, count] : gathered(senders, session, stage.facts)) {
    hearings.kinds.push_back(kind);
    hearings.counts.push_back(count);
  }

  const Hearing pattern = any_hearing(hearings, session, stage.facts);
  std::map<unsigned, std::size_t> position;
  std::vector<Formula> guards;
  std::vector<std::vector<Count>> takers;
  std::vector<Count> stuck;
  for (const auto& [state, count] : now) {
    const Reactions reactions =
        reactions_of(*claim_.algorithm, network_.cell, stage.needs, {state, hearings, pattern}, setting_);
    std::vector<std::pair<Locals, Formula>> ways(reactions.outcomes.begin(), reactions.outcomes.end());
    if (!reactions.fault.is_false()) ways.emplace_back(state.values, reactions.fault);
    const std::vector<Count> shares = share(count, ways.size(), stage.facts);
    for (std::size_t i = 0; i < ways.size(); ++i) {
      const auto [entry, fresh] = position.try_emplace(ways[i].second.id(), guards.size());
      if (fresh) guards.push_back(ways[i].second);
      if (fresh) takers.emplace_back();
      takers[entry->second].push_back(shares[i]);
      const bool fault = i == reactions.outcomes.size();
      if (fault) stuck.push_back(shares[i]);
      stage.steps.push_back({state, arrived(state, ways[i].first), shares[i], entry->second, fault});
    }
    for (const auto& [step, on] : reactions.reached) {
      Formula& reached = stage.reached.try_emplace(step, z3.bool_val(false)).first->second;
      reached = either(reached, both(positive(count), on));
    }
  }

  constexpr Integer steps_for_an_unknown = 200;
  for (std::size_t i = 0; i < guards.size(); ++i) {
    setting_.spend(steps_for_an_unknown * std::ssize(hearings.kinds));
    Hearing& hearing = hearings.all.emplace_back(any_hearing(hearings, session, stage.facts));
    hearing.used = positive(total(z3, takers[i]));
    stage.facts.push_back(entails(hearing.used, said_of(guards[i], pattern, hearing)));
  }
  stage.facts.push_back(implied_by(network_.graph, true, hearings, setting_, stage.facts));
  stage.stuck = positive(total(z3, stuck));
  stage.after = gathered(stage.steps, session, stage.facts);
}

void CounterAbstraction::judge(Stage& stage, const std::deque<Stage>* past) {
  z3::context& z3 = setting_.z3();
  const Round now = stage.hearings.round;
  std::map<Round, CounterState> views;
  std::map<Round, Hearings> graphs;
  const auto known = [&](Round r) -> const Stage* {
    return r == now ? &stage : past != nullptr ? &past->at(r) : nullptr;
  };
  const auto graph = [&](const Expr& part, Round r) {
    Formula value = fresh_boolean(setting_.sizes.session, "graph");
    if (r == 0 && setting_.n != all_processes)
      return z3.bool_val(holds(part, {setting_.n, 0, {}, nullptr, [](Process) { return ProcessSet(); }}));
    if (r == 0 || known(r) == nullptr) return value;
    Hearings& hearings = graphs.try_emplace(r, known(r)->hearings).first->second;
    for (const bool is : {true, false})
      stage.facts.push_back(entails(negated(value, !is), implied_by(part, is, hearings, setting_, stage.facts)));
    return value;
  };
  std::function<CounterState*(Round)> after;
  const auto view_of = [&](Round r) {
    const auto [entry, fresh] = views.try_emplace(r, CounterState{r, {}, known(r)->hearings.names});
    if (fresh) {
      for (const auto& [state, count] : known(r)->after)
        entry->second.groups.push_back({state, count, z3.bool_val(false)});
      entry->second.after = after;
      entry->second.graph = graph;
    }
    return &entry->second;
  };
  after = [&](Round r) { return past != nullptr ? view_of(r) : nullptr; };
  CounterDomain reader(setting_, *view_of(now));
  stage.broken = negated(reader.truth(claim_.condition));
  stage.undefined = reader.hazards();
}

Population CounterAbstraction::any_population(const std::set<Local>& states, const Names& names,
                                              std::vector<Formula>& facts) const {
  const std::vector<Count> shares = share(setting_.sizes.n(), states.size(), facts);
  Population population;
  for (const Local& state : states) population.emplace(state, shares[population.size()]);
  for (const Integer name : names)
    facts.push_back(count_where(setting_.z3(), population, [&](const Local& state) { return state.name == name; }) ==
                    1);
  if (network_.crashes) facts.push_back(few_crashes(population));
  return population;
}

}  // namespace heardof::local_states
