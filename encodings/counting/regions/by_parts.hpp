// Inclusions that hold because they hold part by part.
#pragma once

#include "encodings/counting/sizes.hpp"
#include "terms/term.hpp"

namespace heardof::venn {

/// Whether a goal in normal form is shown to hold in all rounds and at every instance. `false` says nothing.
bool holds_by_parts(const Claim& goal, const Sizes& sizes);

}  // namespace heardof::venn
