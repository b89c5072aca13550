#include "semantics/replay.hpp"

#include <fmt/format.h>

#include "analysis/repeating_rounds.hpp"

namespace heardof {
namespace {

void require(bool good, const std::string& otherwise) {
  if (!good) throw Rejected(otherwise);
}

void collect(const Term& term, Round extra, Round at_least, int n, std::vector<Obligation>& found) {
  const bool heard_of = term->form == Form::HeardOf;
  const Round further = heard_of ? horizon(0, term->body()->lookahead, n) : 0;
  if (term->form == Form::MinimalOblivious) at_least = std::max(at_least, oblivious_rounds(term, n));
  for (const Term& part : term->parts) collect(part, extra + further, at_least > 0 ? at_least + further : 0, n, found);
  if (!heard_of) return;
  const bool known = std::any_of(found.begin(), found.end(), [&](const Obligation& o) {
    return o.extra >= extra && o.at_least >= at_least && same(o.strategy, term->parts[0]) &&
           same(o.predicate, term->parts[1]);
  });
  if (!known) found.push_back({term->parts[0], term->parts[1], extra, at_least});
}

class Replay {
 public:
  Replay(const Claim& claim, const Counterexample& counterexample, Definitions& definitions)
      : claim_(claim),
        round_(counterexample.round),
        has_(counterexample.reversed ? claim.right : claim.left),
        lacks_(counterexample.reversed ? claim.left : claim.right),
        definitions_(definitions) {}

  bool operator()(const Stall& stall) {
    const std::vector<Obligation> obligations = obligations_of(claim_, definitions_.n());
    require(stall.obligation >= 0 && stall.obligation < std::ssize(obligations), "a stall does not refute this claim");
    require(!stall.deadlock && !stall.loop && stall.byzantine.empty(),
            "this claim has no deadlocks, loops or Byzantine processes");
    const Obligation& obligation = obligations[stall.obligation];
    const std::vector<State> states =
        run(stall.execution, obligation.strategy, obligation.predicate, definitions_).states;
    require(!stall.blocked.empty(), "no process is blocked");
    for (const State& state : states) {
      require(state.round <= stall.execution.delivered.rounds(), "the delivered collection ends before the execution");
    }
    bool trusted = false;
    Round least = stall.execution.delivered.rounds();
    for (const Process p : stall.blocked.members()) {
      nothing_can_release(stall, states, p, obligation.strategy->lookahead);
      require(!definitions_.accepts(obligation.strategy, states[p.index()]),
              fmt::format("the strategy accepts the final state of process {}", p.number()));
      trusted |= definitions_.trusted_oracle();
      least = std::min(least, states[p.index()].round);
    }
    require(obligation.refutes_at(least) == round_, fmt::format("the stall is in round {}, not {}", least, round_));
    return trusted;
  }

  bool operator()(const BadRun& /*run*/) { throw Rejected("a run of an algorithm does not refute this claim"); }

  bool operator()(const BadExecution& bad) {
    require(inclusion(Sort::Predicate) && has_->form == Form::HeardOf, "an execution does not refute this claim");
    const Collection heard_of = run(bad.execution, has_->parts[0], has_->parts[1], definitions_).heard_of;
    require(heard_of.rounds() >= round_ && heard_of.slice(0, round_) == bad.heard_of,
            "the heard-of collection is not that of the events");
    return excluded(lacks_, exactly(bad.heard_of));
  }

  bool operator()(const BadCollection& bad) {
    const Relation relation = claim_.relation;
    const bool symmetry = relation == Relation::Symmetric || relation == Relation::TotallySymmetric ||
                          relation == Relation::RoundSymmetric;
    require(bad.asymmetry ? symmetry : inclusion(Sort::Predicate), "this collection does not refute this claim");
    require(bad.collection.rounds() == round_, "the collection does not end at the failing round");
    require(definitions_.allows(has_, exactly(bad.collection)), "the collection is not one that the predicate allows");
    if (!bad.asymmetry) return excluded(lacks_, exactly(bad.collection));
    const Asymmetry& at = *bad.asymmetry;
    require(
        std::max(at.round, at.other_round) == round_ && (relation != Relation::Symmetric || at.round == at.other_round),
        "the asymmetry is not at the failing round");
    return excluded(has_, counterpart(relation, bad.collection, at));
  }

  bool operator()(const BadState& bad) {
    const bool family = claim_.relation == Relation::Oblivious || claim_.relation == Relation::Conservative;
    require(bad.other ? family : inclusion(Sort::Strategy), "this state does not refute this claim");
    const State& other = bad.other ? *bad.other : bad.state;
    for (const State* state : {&bad.state, &other}) {
      require(state->heard.rounds() >= state->round, "a state does not list its current round");
    }
    require(std::max(bad.state.round, other.round) == round_, "the state is not at the failing round");
    require(!family || equivalent(bad.state, other), "the two states are not equivalent");
    require(definitions_.accepts(has_, bad.state), "the strategy that should accept the state rejects it");
    require(!definitions_.accepts(family ? has_ : lacks_, other),
            "the strategy that should reject the state accepts it");
    return definitions_.trusted_oracle();
  }

 private:
  [[nodiscard]] bool inclusion(Sort sort) const {
    const Relation r = claim_.relation;
    return (r == Relation::Dominates || r == Relation::Included || r == Relation::Equal) && claim_.left->sort == sort;
  }

  [[nodiscard]] bool equivalent(const State& a, const State& b) const {
    if (a.process != b.process) return false;
    if (claim_.relation == Relation::Oblivious) return a.heard(a.round) == b.heard(b.round);
    return a.heard.slice(0, a.round) == b.heard.slice(0, b.round);
  }

  bool excluded(const Term& predicate, const Box& box) {
    require(!definitions_.allows(predicate, box), "the predicate that should lack the collection has it");
    return definitions_.trusted_oracle();
  }

  static void nothing_can_release(const Stall& stall, const std::vector<State>& states, Process p, int lookahead) {
    const State& own = states[p.index()];
    const Round furthest = own.round + lookahead;
    for (const State& sender : states) {
      require(stall.blocked.contains(sender.process) || sender.round >= furthest,
              fmt::format("process {} is not blocked, and could still send something that process {} reads",
                          sender.process.number(), p.number()));
      for (Round r = 1; r <= std::min(furthest, sender.round); ++r) {
        if (stall.execution.delivered(r, p).contains(sender.process) && !own.heard(r).contains(sender.process)) {
          throw Rejected(fmt::format("the round-{} message from {} to {} is still on its way", r,
                                     sender.process.number(), p.number()));
        }
      }
    }
  }

  const Claim& claim_;
  Round round_;
  Term has_;
  Term lacks_;
  Definitions& definitions_;
};

}  // namespace

std::vector<Obligation> obligations_of(const Claim& claim, int n) {
  std::vector<Obligation> found;
  if (claim.relation == Relation::Valid) {
    collect(compose(Form::HeardOf, {claim.left, claim.right}), 0, 0, n, found);
  } else {
    collect(claim.left, 0, 0, n, found);
    if (claim.right) collect(claim.right, 0, 0, n, found);
  }
  return found;
}

Box counterpart(Relation relation, const Collection& collection, const Asymmetry& asymmetry) {
  const int n = collection.width();
  const ProcessSet all = ProcessSet::all(n);
  Box box(n, asymmetry.other_round, relation == Relation::RoundSymmetric ? Interval{all, all} : anything(n));
  const ProcessSet& cell = collection(asymmetry.round, asymmetry.process);
  for (const Process q : processes(n)) {
    if (relation == Relation::RoundSymmetric || q == asymmetry.other_process)
      box(asymmetry.other_round, q) = {cell, cell};
  }
  for (Round r = 1; r < asymmetry.round && relation == Relation::Symmetric; ++r) {
    box(r, asymmetry.other_process) = {collection(r, asymmetry.process), collection(r, asymmetry.process)};
  }
  return box;
}

bool replay(const Claim& claim, const Counterexample& counterexample, Definitions& definitions) {
  require(!counterexample.reversed || claim.relation == Relation::Equal,
          "only an equality can fail from right to left");
  return std::visit(Replay(claim, counterexample, definitions), counterexample.evidence);
}

}  // namespace heardof
