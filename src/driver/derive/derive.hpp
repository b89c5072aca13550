// The minimal oblivious strategy of a fault model, the heard-of predicate that it generates, and how good they are.
#pragma once

#include "driver/derive/derivation.hpp"
#include "engines/context.hpp"

namespace heardof {

/// For each of the questions about what has been derived.
inline constexpr Patience patience_to_derive{16, 4 * million};

/// `text` is the predicate as source. `rounds` may be `all_rounds`.
Derivation derive(const Term& predicate, const std::string& text, Round rounds, const Context& context);

}  // namespace heardof
