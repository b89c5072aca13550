// Thresholds and comparisons as plain gates.
#pragma once

#include "solver/circuit.hpp"

namespace heardof {

/// An AtLeast node, built from And and Carry gates.
Lit lower_threshold(Circuit& circuit, NodeId threshold);

/// The same by binary addition, which lower_threshold falls back on where a counter would be too large.
Lit lower_by_addition(Circuit& circuit, NodeId threshold);

/// Whether two thresholds, each perhaps negated, cannot both hold. `false` says nothing.
bool clash(const Circuit& circuit, Lit a, Lit b);

/// Whether a < b, for binary numbers of equal width, lowest bit first.
Lit less(Circuit& circuit, const Lits& a, const Lits& b);

}  // namespace heardof
