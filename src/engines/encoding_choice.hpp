// What follows from asking for an encoding by name.
#pragma once

#include "engines/context.hpp"

namespace heardof {

/// The context for an encoding that was asked for by name: no lemma goes round it, and `steps` assumes nothing at all.
Context with_encoding(Context context, const Encoding* encoding);

/// Why the context's encoding cannot serve the claim at this bound. Empty if it can.
std::optional<InputError> encoding_refusal(const Claim& claim, Round bound, const Context& context, double most_gates);

/// Whether the claim has an every_round that is past the limit when it is written out for n processes.
bool too_large_for_clauses(const Claim& claim, int n);

/// Whether counting has shown that the claim is no input error, where clauses are not to be asked or would be too
/// large.
bool well_formed_by_counting(const Claim& claim, const Context& context);

}  // namespace heardof
