#include "algorithms/decide.hpp"

namespace heardof {

Decision decide(const Invariance&, const Request&, const Context&) { throw GaveUp("NOT BUILT YET"); }
Suspects suspects_of(const Invariance&, Round, const Sizes&) { throw Uncountable("NOT BUILT YET"); }

}  // namespace heardof
