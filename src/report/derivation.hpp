// The answer of `heardof derive`, as text and as JSON.
#pragma once

#include "driver/derive/derivation.hpp"
#include "report/result.hpp"

namespace heardof {

struct DerivationReport {
  std::string predicate;
  /// Only its sizes count.
  Subject size;
  Derivation derivation;
  /// Where the minimal conservative strategy does better, in words.
  std::vector<std::string> witness;

  /// Whether every question was answered for the rounds that were asked about.
  [[nodiscard]] bool complete() const;
};

/// Comments and two declarations, so that the whole text can be pasted into a specification.
std::string derivation_text(const DerivationReport& report);
std::string derivation_json(const DerivationReport& report);

}  // namespace heardof
