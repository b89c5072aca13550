#include "deployed/decide.hpp"

namespace heardof {

Decision decide(const Deployment&, const Request&, const Context&) { throw GaveUp("NOT BUILT YET"); }

}  // namespace heardof
