#include "encodings/counting/suspects.hpp"

namespace heardof {

Suspects suspects_of(const Claim&, Round, const Sizes&) { throw Uncountable("NOT BUILT YET"); }

}  // namespace heardof
