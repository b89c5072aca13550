// An invariant over counts that proves a claim for all rounds.
#pragma once

#include "encodings/counting/local_states/rounds.hpp"

namespace heardof::local_states {

struct InvariantText {
  /// A condition that can stand after `keeps`, and that the algorithm keeps at the instances of the proof.
  std::string condition;
  /// False if the proof needs more clauses than these: some speak of who has crashed, or there are too many to pick.
  bool complete = true;
};

struct Invariant {
  /// What it is, for the result.
  std::string argument;
  /// Whether a run may reach an assignment. It needs the abstraction to be alive.
  std::function<bool(const Step&)> may_reach;
  /// The clauses that the proof needs, in the language. Picking them takes up to a few hundred queries. It needs the
  /// abstraction to be alive, and throws GaveUp.
  std::function<InvariantText()> text;
};

/// It holds for the instances that meet `assumed` and, afterwards, `abstraction.scope()`. Empty if none was found.
/// Throws Uncountable and GaveUp. `names` are those of n and the parameters, and only `text` reads them.
std::optional<Invariant> infer_invariant(CounterAbstraction& abstraction, const Formula& assumed,
                                         const std::vector<std::string>& names = {"n"});

/// The invariant's text for a result, which then also says whether facts are left out. It is empty if picking the facts
/// is past a budget, and the invariant must then not be asked anything more.
std::string text_for_a_result(Invariant& invariant, Session& session);

}  // namespace heardof::local_states
