// One query, with the unknown collection that it is about.
#pragma once

#include "encodings/boolean/encoder.hpp"
#include "solver/query.hpp"

namespace heardof {

struct Problem {
  Problem(Session& session, const EncoderSettings& settings, const std::string& purpose,
          const Collection* floor = nullptr);

  /// A literal that can be true exactly where no member of the term lies in the first `rounds` rounds of the box.
  Lit outside(const Term& term, Frame& frame, Round rounds);
  void require(const Term& term, Frame& frame, Round rounds);

  Circuit circuit;
  Encoder required;
  Encoder refutable;
  Query query;
  SymbolicCollection collection;

 private:
  bool use_envelopes_;
  std::map<Term, std::vector<Term>> envelopes_;
};

}  // namespace heardof
