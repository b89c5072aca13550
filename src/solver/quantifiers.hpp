// Substitution, and the removal of quantifiers where that is cheap.
#pragma once

#include <optional>

#include "solver/circuit.hpp"

namespace heardof {

/// Rebuilds `root` over its `cone`, with each node that `replace` answers for replaced.
Lit substitute(Circuit& circuit, Lit root, const std::vector<NodeId>& cone,
               const std::function<std::optional<Lit>(NodeId)>& replace);

/// A formula for "some values of the block's variables make `body` true", with as few of them left as can be had.
Lit eliminate(Circuit& circuit, Block block, Lit body);

}  // namespace heardof
