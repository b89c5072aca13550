// The queries that look for a failure of one goal in given rounds.
#pragma once

#include "engines/bounded/failure.hpp"

namespace heardof {

/// The round of the symbolic collection that holds round r of the rejected state. What makes the states equivalent is
/// shared.
Round rejected_cell(Relation family, Round accepted, Round rejected, Round offset, Round r);

/// Whether `probe` takes several rounds at once for this goal.
bool takes_ranges(const Claim& goal, const Context& context);

/// A failure at a bound in first..last, given that there is none before. It is complete only if first == last.
std::optional<Failure> probe(const Claim& goal, Round first, Round last, const Context& context);

/// Whether a predicate constrains each round on its own.
bool round_by_round(const Term& predicate);

}  // namespace heardof
