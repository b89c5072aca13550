// What the steps of one check share.
#pragma once

#include "encodings/boolean/problem.hpp"
#include "simplify/techniques.hpp"

namespace heardof {

struct Context {
  Session& session;
  int n = 0;
  Techniques techniques;
  /// Null picks the fastest that is exact.
  const Encoding* encoding = nullptr;

  [[nodiscard]] EncoderSettings settings() const { return {n, encoding, techniques.rewriting, techniques.envelopes}; }
};

}  // namespace heardof
