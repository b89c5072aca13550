// The result of one check, as it is shown and saved.
#pragma once

#include <map>

#include "check/decision.hpp"
#include "language/source.hpp"
#include "terms/term.hpp"

namespace heardof {

/// Which check, and at what size.
struct Subject {
  /// Positions in the document's specifications, in that specification's checks, and in the whole run.
  int specification = 0;
  int index = 0;
  int position = 0;
  std::string name;
  std::string claim;
  bool negated = false;
  int processes = 0;
  Round rounds = 1;
  std::map<std::string, std::string> constants;
};

struct Result {
  Subject subject;
  Decision decision;
  std::vector<std::string> explanation;
  double seconds = 0;
  /// Names and values, in order. Empty unless they were asked for.
  std::vector<std::pair<std::string, double>> statistics;

  /// The number of processes that the counterexample has.
  [[nodiscard]] int size() const {
    return decision.instance.empty() ? subject.processes : static_cast<int>(decision.instance.front().second);
  }
  [[nodiscard]] bool unknown() const { return decision.verdict == Verdict::Unknown; }
  [[nodiscard]] bool ok() const { return decision.verdict == (subject.negated ? Verdict::Fails : Verdict::Holds); }
};

struct Shard {
  int index = 1;
  int count = 1;
  /// The checks of all shards together.
  int checks = 0;
};

struct Document {
  /// Each is the sources that share one scope.
  std::vector<std::vector<Source>> specifications;
  std::vector<Result> results;
  std::optional<Shard> shard;
};

}  // namespace heardof
