// Which processes the rounds of a query cannot tell apart.
#pragma once

#include "encodings/boolean/deployed/query_bounds.hpp"

namespace heardof::unrolling {

/// Classes within which any renaming maps the solutions of the query to solutions.
std::vector<std::vector<Process>> alike_in(const QueryBounds& bounds, const Subject& subject);

}  // namespace heardof::unrolling
