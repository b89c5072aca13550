// Which processes the rounds of a plot cannot tell apart.
#pragma once

#include "encodings/boolean/deployed/plot.hpp"

namespace heardof::unrolling {

/// Classes within which any renaming maps the solutions of the plot to solutions.
std::vector<std::vector<Process>> alike_in(const Plot& plot, const Subject& subject);

}  // namespace heardof::unrolling
