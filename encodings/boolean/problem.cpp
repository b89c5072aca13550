#include "encodings/boolean/problem.hpp"

#include "simplify/envelope.hpp"

namespace heardof {

Problem::Problem(Session& session, const EncoderSettings& settings, const std::string& purpose, const Collection* floor)
    : required(circuit, settings, Encoder::Use::Required),
      refutable(circuit, settings, Encoder::Use::Refuted),
      query(circuit, session, purpose),
      collection(circuit, settings.n, floor),
      use_envelopes_(settings.envelopes) {
  constexpr Work for_a_problem = 20;
  session.spend(for_a_problem);
  circuit.charge = [&session](Work work) { session.spend(work); };
}

// What is outside an envelope is outside the term, with no search for a witness. That search would be a pigeonhole
// problem in just those cases.
Lit Problem::outside(const Term& term, Frame& frame, Round rounds) {
  const auto [entry, fresh] = envelopes_.try_emplace(term);
  if (fresh && use_envelopes_ && any_subterm(term, [](const TermNode& t) { return t.form == Form::Combination; })) {
    entry->second = envelopes(term, required.n());
  }
  Lits within{refutable.meets(term, frame, {0, rounds})};
  Lits ways;
  for (const Term& envelope : entry->second) {
    within.push_back(refutable.meets(envelope, frame, {0, rounds}));
    ways.push_back(query.refuted(within.back()));
  }
  ways.push_back(query.refuted(circuit.all(std::move(within))));
  return circuit.any(std::move(ways));
}

void Problem::require(const Term& term, Frame& frame, Round rounds) {
  query.require(required.meets(term, frame, {0, rounds}));
}

}  // namespace heardof
