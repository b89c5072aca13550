#include "report/explain.hpp"

#include <fmt/core.h>

#include "analysis/repeating_rounds.hpp"
#include "report/refusal.hpp"

namespace heardof {
namespace {

using Lines = std::vector<std::string>;

std::string named(const ProcessSet& set) { return (set.size() == 1 ? "process " : "processes ") + list_of(set, 6); }

std::string rounds_text(Round first, Round last) {
  return first == last ? fmt::format("round {}", first) : fmt::format("rounds {}..{}", first, last);
}

// Senders that miss the same receivers share a line, and so do neighbouring rounds that are alike.
Lines absences(const Collection& collection, bool lost) {
  const int n = collection.width();
  Lines lines;
  for (Round first = 1, last = 1; first <= collection.rounds(); first = ++last) {
    while (last < collection.rounds() && collection.slice(last, last + 1) == collection.slice(first - 1, first)) ++last;
    std::vector<std::pair<ProcessSet, ProcessSet>> groups;
    for (const Process k : processes(n)) {
      ProcessSet deprived;
      for (const Process p : processes(n)) deprived.set(p, !collection(first, p).contains(k));
      auto group = std::find_if(groups.begin(), groups.end(), [&](const auto& g) { return g.first == deprived; });
      if (group == groups.end()) group = groups.emplace(groups.end(), deprived, ProcessSet());
      group->second.set(k);
    }
    for (const auto& [deprived, senders] : groups) {
      if (deprived.empty()) continue;
      const std::string receivers = deprived.size() == n ? "anyone" : named(deprived);
      const bool one = senders.size() == 1;
      std::string what = fmt::format("{} {} not heard by {}", named(senders), one ? "is" : "are", receivers);
      if (lost) what = fmt::format("nothing from {} ever reaches {}", named(senders), receivers);
      if (lost && deprived.size() == n) what = fmt::format("{} {} silent", named(senders), one ? "is" : "are");
      lines.push_back(fmt::format("{}: {}", rounds_text(first, last), what));
    }
  }
  if (lines.empty()) lines.emplace_back(lost ? "none: every message arrives" : "everyone hears everyone");
  return lines;
}

class Explainer {
 public:
  Explainer(const Claim& claim, const Counterexample& counterexample, const std::vector<Source>& sources,
            Definitions& definitions)
      : claim_(claim),
        has_(counterexample.reversed ? claim.right : claim.left),
        lacks_(counterexample.reversed ? claim.left : claim.right),
        sources_(sources),
        definitions_(definitions),
        n_(definitions.n()) {}

  Lines lines;

  void section(const std::string& label, Lines body, std::size_t most = 6) {
    if (body.size() > most) {
      const std::size_t dropped = body.size() - most + 1;
      const auto first = body.begin() + static_cast<std::ptrdiff_t>(most / 2);
      *first = fmt::format("... {} more lines; --format json has everything", dropped);
      body.erase(first + 1, first + static_cast<std::ptrdiff_t>(dropped));
    }
    for (std::size_t i = 0; i < body.size(); ++i)
      lines.push_back(fmt::format("{:<10}{}", i == 0 ? label + ":" : "", body[i]));
  }

  void operator()(const Stall& stall) {
    const Obligation obligation = obligations_of(claim_, n_).at(stall.obligation);
    if (!same(obligation.strategy, claim_.left)) {
      section("Invalid", {fmt::format("{} can block under {}", name(obligation.strategy), name(obligation.predicate))});
    }
    System system(stall.execution.delivered);
    for (const Event& event : stall.execution.events) system.apply(event);
    std::map<Round, ProcessSet> stuck;
    for (const Process p : stall.blocked.members()) stuck[system.state(p).round].set(p);
    Lines waiting;
    for (const auto& [round, set] : stuck) {
      waiting.push_back(fmt::format("{} wait{} for ever in round {}", named(set), set.size() == 1 ? "s" : "", round));
    }
    const State& state = system.state(stuck.begin()->second.members().front());
    section("Faults", absences(stall.execution.delivered, true));
    section("Stuck", waiting, 3);
    section("Heard", history(state, obligation.strategy));
    section("Rule", refusal(obligation.strategy, state, n_, sources_), 4);
  }

  void operator()(const BadRun& /*run*/) {}

  void operator()(const BadExecution& bad) {
    section("Run of", {fmt::format("{} under {}", name(has_->parts[0]), name(has_->parts[1]))});
    section("Faults", absences(bad.execution.delivered, true), 4);
    section("Heard-of", absences(bad.heard_of, false));
    section("Why not", outside(bad.heard_of), 5);
  }

  void operator()(const BadCollection& bad) {
    section("Member", {fmt::format("{} has this collection", name(has_))});
    section("Absent", absences(bad.collection, false));
    if (!bad.asymmetry) return section("Why not", outside(bad.collection), 5);
    const Asymmetry& at = *bad.asymmetry;
    const std::string what = fmt::format("what process {} gets here in {}", at.process.number(),
                                         rounds_text(claim_.relation == Relation::Symmetric ? 1 : at.round, at.round));
    const std::string where =
        claim_.relation == Relation::RoundSymmetric
            ? fmt::format("everyone in round {} after a total past", at.other_round)
            : fmt::format("process {} {} round {}", at.other_process.number(),
                          claim_.relation == Relation::Symmetric ? "up to" : "in", at.other_round);
    section("Why not", {fmt::format("{}, no collection gives to {}", what, where)});
  }

  void operator()(const BadState& bad) {
    section("Accepted", {fmt::format("by {}, in round {}", name(has_), bad.state.round)});
    section("Heard", history(bad.state, has_));
    if (bad.other) {
      section("Rejected", {fmt::format("an equivalent state, in round {}", bad.other->round)});
      section("Heard", history(*bad.other, has_));
    }
    section("Rule", refusal(bad.other ? has_ : lacks_, bad.other.value_or(bad.state), n_, sources_), 4);
  }

 private:
  [[nodiscard]] std::string name(const Term& term) const {
    if (term->where.known()) return quoted(sources_, term->where, "");
    if (term->form == Form::MinimalConservative) return "the minimal conservative strategy";
    return term->strategy() ? "the strategy" : "the predicate";
  }

  [[nodiscard]] Lines history(const State& state, const Term& strategy) const {
    Lines body;
    const Round end = state.round + strategy->lookahead;
    const auto at = [&](Round r) { return r <= state.heard.rounds() ? state.heard(r) : ProcessSet(); };
    for (Round first = 1, last = 1; first <= end; first = ++last) {
      while (last < end && last + 1 != state.round && last != state.round && at(last + 1) == at(first)) ++last;
      const ProcessSet missing = ProcessSet::all(n_) - at(first);
      std::string what = fmt::format("{} of {} messages, from {}; none from {}", at(first).size(), n_,
                                     list_of(at(first), 6), list_of(missing, 6));
      if (missing.empty() || at(first).empty()) what = missing.empty() ? "every message" : "no message";
      body.push_back(fmt::format("{}: process {} has {}", rounds_text(first, last), state.process.number(), what));
    }
    return body;
  }

  Lines outside(const Collection& collection) {
    if (lacks_->form != Form::HeardOf) return {fmt::format("no collection of {} starts like this", name(lacks_))};
    const Term& g = lacks_->body();
    const Round round = collection.rounds();
    Box needed(n_, round, anything(n_));
    for (Round r = 1; r <= round; ++r) {
      for (const Process p : processes(n_)) needed(r, p).must = collection(r, p);
    }
    for (const Process p : processes(n_)) {
      const ProcessSet& heard = collection(round, p);
      if (definitions_.could_accept(g, p, round, heard)) continue;
      Lines body{fmt::format("{} never lets process {} leave round {} having heard exactly {{{}}},", name(g),
                             p.number(), round, list_of(heard, 6)),
                 "whatever has arrived of other rounds"};
      if (memoryless(g, n_)) {
        for (std::string& line : refusal(g, {p, round, Collection(1, round, heard)}, n_, sources_))
          body.push_back(std::move(line));
      }
      return body;
    }
    if (!definitions_.allows(lacks_->parts[1], needed)) {
      return {fmt::format("no collection of {} delivers all the messages that are heard here", name(lacks_->parts[1]))};
    }
    return {fmt::format("{} could make each move of round {} on its own, but no one delivered", name(g), round),
            "collection and order of events lets it make all the moves"};
  }

  const Claim& claim_;
  Term has_;
  Term lacks_;
  const std::vector<Source>& sources_;
  Definitions& definitions_;
  int n_;
};

}  // namespace

std::vector<std::string> explain(const Statement& statement, const Counterexample& counterexample, bool rests_on_solver,
                                 const std::vector<Source>& sources, Definitions& definitions) {
  if (!std::holds_alternative<Claim>(statement)) return {"NOT BUILT YET"};
  const Claim claim = core_of(statement);
  Explainer explainer(claim, counterexample, sources, definitions);
  std::visit(explainer, counterexample.evidence);
  const bool states = std::holds_alternative<Stall>(counterexample.evidence) ||
                      std::holds_alternative<BadState>(counterexample.evidence);
  Lines checked{"all of it confirmed from the definitions, without the solver"};
  if (rests_on_solver) {
    checked = {"that this can happen is confirmed from the definitions;",
               states ? "that the rule rejects the state rests on the solver"
                      : "that the other side cannot produce it rests on the solver"};
  }
  if (!counterexample.minimal) checked.emplace_back("shrinking ran out of time, so fewer faults may be enough");
  explainer.section("Replay", checked);
  return explainer.lines;
}

}  // namespace heardof
