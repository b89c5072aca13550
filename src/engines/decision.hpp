// The outcome of checking a claim.
#pragma once

#include <string>

#include "semantics/counterexample.hpp"

namespace heardof {

enum class Verdict { Holds, Fails, Unknown };

inline const char* name_of(Verdict verdict) {
  if (verdict == Verdict::Unknown) return "unknown";
  return verdict == Verdict::Holds ? "holds" : "fails";
}

struct Decision {
  Verdict verdict = Verdict::Unknown;
  std::optional<Counterexample> counterexample;
  /// Whether replay took the solver's word for the "is not a member" half of the counterexample.
  bool rests_on_solver = false;
  /// The claim holds up to this bound.
  Round reached = 0;
  /// Why the verdict is unknown.
  std::string reason;
  /// What closed a claim for all rounds.
  std::vector<std::string> arguments;
  /// The encodings that decided it.
  std::vector<std::string> encodings;
  /// For a Family that fails: its least failing instance, n first.
  std::vector<std::pair<std::string, std::int64_t>> instance{};
  /// What a user should know beside the verdict.
  std::vector<std::string> notes{};
};

}  // namespace heardof
