// An oblivious strategy as a short condition.
#pragma once

#include "engines/context.hpp"

namespace heardof {

/// A condition on `heard` that accepts what the strategy does, as source. The strategy must not read `self` or `r`.
/// Empty if it takes too many alternatives.
std::optional<std::string> cover_of(const Term& oblivious, const Context& context);

/// The strategy `when(condition)`, read as a user's text is.
Term strategy_from(const std::string& condition, int n);

}  // namespace heardof
