// Tokens into syntax.
#pragma once

#include "language/syntax.hpp"

namespace heardof {

/// What a fragment holds unless it starts with a declaration.
enum class Fragments { Claims, Terms };

/// The sources share one scope. Throws InputError at the first mistake.
Specification parse(const std::vector<Source>& sources, Fragments fragments = Fragments::Claims);

}  // namespace heardof
