// The outcome of checking a statement.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "semantics/counterexample.hpp"

namespace heardof {

enum class Verdict { Holds, Fails, Unknown };

inline const char* name_of(Verdict verdict) {
  if (verdict == Verdict::Unknown) return "unknown";
  return verdict == Verdict::Holds ? "holds" : "fails";
}

/// What a proof for all rounds, or for every instance, rests on.
struct Proof {
  /// In words.
  std::string argument{};
  /// One of "lemma", "threshold", "window", "induction", "invariant", "fixed point" and "instances".
  std::string kind{};
  /// For a threshold, the round up to which a search decides all rounds. For a window or an induction, its rounds.
  Round rounds = 0;
  /// How many states or instances were listed.
  std::int64_t cases = 0;
  /// The facts of an inferred invariant that the proof needs, as a condition that is true after every round.
  std::string invariant{};
  /// The engine that found it.
  std::string engine{};
  bool operator==(const Proof&) const = default;
};

struct Decision {
  Verdict verdict = Verdict::Unknown;
  std::optional<Counterexample> counterexample;
  /// Whether replay took the solver's word for the "is not a member" half of the counterexample.
  bool rests_on_solver = false;
  /// The claim holds up to this bound.
  Round reached = 0;
  /// Why the verdict is unknown.
  std::string reason;
  std::vector<Proof> proofs;
  /// The engines that proved or refuted some part of the claim, and the encodings of its executions.
  std::vector<std::string> engines;
  std::vector<std::string> encodings;
  /// For a Family that fails: its least failing instance, n first.
  std::vector<std::pair<std::string, std::int64_t>> instance{};
  /// What a user should know beside the verdict.
  std::vector<std::string> notes{};

  [[nodiscard]] std::vector<std::string> arguments() const {
    std::vector<std::string> texts;
    texts.reserve(proofs.size());
    for (const Proof& proof : proofs) texts.push_back(proof.argument);
    return texts;
  }
};

/// Appends an item unless the list has it.
template <class Item, class Like>
void add_once(std::vector<Item>& list, const Like& item) {
  if (std::find(list.begin(), list.end(), item) == list.end()) list.emplace_back(item);
}

}  // namespace heardof
