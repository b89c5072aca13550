// What the steps of one check share.
#pragma once

#include "encodings/boolean/problem.hpp"
#include "engines/decision.hpp"
#include "engines/goal.hpp"
#include "simplify/techniques.hpp"

namespace heardof {

class Search;

struct Context {
  Session& session;
  int n = 0;
  Techniques techniques;
  /// Null picks the fastest that is exact.
  const Encoding* encoding = nullptr;
  /// The way back to the driver, which sets these: for a goal that an engine has made, and for a whole claim.
  std::unique_ptr<Search> (*search)(Goal, const Context&) = nullptr;
  Decision (*decide)(const Claim&, Round, const Context&) = nullptr;

  [[nodiscard]] bool must_count() const { return encoding == &counting_encoding; }
  [[nodiscard]] bool may_count() const {
    return must_count() || (encoding == nullptr && techniques.counts_at_one_size());
  }
  /// For what is done in clauses even where counting was asked for.
  [[nodiscard]] Context in_clauses() const {
    return must_count() ? Context{session, n, {}, nullptr, search, decide} : *this;
  }

  [[nodiscard]] EncoderSettings settings() const { return {n, encoding, techniques.rewriting, techniques.envelopes}; }
};

}  // namespace heardof
