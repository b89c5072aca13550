#include "deployed/counting/count.hpp"

namespace heardof {

Counted count_deployment(const Deployment&, Round, const Context&) { throw Uncountable("NOT BUILT YET"); }
Suspects suspects_of(const Deployment&, Round, const Sizes&) { throw Uncountable("NOT BUILT YET"); }

}  // namespace heardof
