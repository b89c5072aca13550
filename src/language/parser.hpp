// Tokens into syntax.
#pragma once

#include "language/syntax.hpp"

namespace heardof {

/// What a fragment holds unless it starts with a declaration.
enum class Fragments { Claims, Terms };

/// The paths that a source includes, as written, each with its place.
std::vector<std::pair<std::string, Location>> includes_of(const Source& source, int index);

/// The sources share one scope. What they include must be among them: see includes.hpp. Throws InputError at the
/// first mistake.
Specification parse(const std::vector<Source>& sources, Fragments fragments = Fragments::Claims);

}  // namespace heardof
