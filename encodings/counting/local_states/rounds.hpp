// The rounds of an algorithm as linear constraints on how many processes are in each local state.
#pragma once

#include "encodings/counting/local_states/turn.hpp"
#include "simplify/network.hpp"

namespace heardof::local_states {

/// Some processes pass from one local state to another.
struct Transition {
  Local from;
  Local to;
  Count count;
  /// For a step: the position of their hearing, and whether they have a run-time error in place of arriving.
  std::size_t hearing = 0;
  bool fault = false;
};

/// A round, or the start.
struct Stage {
  explicit Stage(z3::context& z3) : stuck(z3.bool_val(false)), undefined(stuck), broken(stuck) {}

  /// For the start: processes with the same first values to choose from, and how many of them choose what.
  std::vector<std::pair<std::vector<Process>, Population>> origins;
  /// Before the steps, one list after another: names are dropped and given, and processes begin to crash.
  std::vector<std::vector<Transition>> preludes;
  std::vector<Transition> steps;
  Needs needs;
  Hearings hearings;
  Population after;
  /// They hold of every run in which nothing has gone wrong before this round.
  std::vector<Formula> facts;

  /// Some block goes wrong. If one does, the next two say nothing.
  Formula stuck;
  Formula undefined;
  Formula broken;
  /// For an assignment: it can be true if a run reaches that in this round.
  std::map<const Step*, Formula> reached;

  [[nodiscard]] Formula erroneous() const { return either(stuck, undefined); }
  [[nodiscard]] Formula bad() const { return either(erroneous(), broken); }
};

/// Every function throws Uncountable where counting does not apply.
class CounterAbstraction {
 public:
  /// For a Family, n is `all_processes`.
  CounterAbstraction(const Invariance& claim, const Sizes& sizes, int n);

  /// `kept` are named from the start, and for good.
  Stage start(const Names& kept = {});
  /// The round after the last of these, which are all since the start. With `forgets`, a process loses its name in
  /// the first of the blocks, unless that needs it.
  Stage next(const std::deque<Stage>& stages, bool forgets);
  /// A round of which nothing earlier is known than this population.
  Stage from(const Population& before, const Names& names, Round round);
  /// Any population of these states. `facts` gains what is true of every one that a run reaches.
  Population any_population(const std::set<Local>& states, const Names& names, std::vector<Formula>& facts) const;

  [[nodiscard]] const Invariance& claim() const { return claim_; }
  [[nodiscard]] const Network& network() const { return network_; }
  [[nodiscard]] const Setting& setting() const { return setting_; }
  /// The instances for which all that has been built is right.
  [[nodiscard]] Formula scope() const;

 private:
  Stage build(const Population& before, const Names& had, Names names, Round round, const std::deque<Stage>* past);
  Population relabel(Stage& stage, const Population& before, const std::function<Local(Local)>& change, bool all,
                     const std::function<Formula(const Count&)>& limit) const;
  Population prelude(Stage& stage, Population now, const Names& had) const;
  void take_steps(Stage& stage, const Population& now);
  void judge(Stage& stage, const std::deque<Stage>* past);
  [[nodiscard]] Local arrived(const Local& from, Locals values) const;
  [[nodiscard]] Formula few_crashes(const Population& population) const;
  /// Fresh counts, one for each of `ways`, that add up to `count`.
  std::vector<Count> share(const Count& count, std::size_t ways, std::vector<Formula>& facts) const;

  const Invariance& claim_;
  Network network_;
  Setting setting_;
  Names kept_;
};

}  // namespace heardof::local_states
