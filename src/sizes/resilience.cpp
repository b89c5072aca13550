#include "sizes/resilience.hpp"

namespace heardof {

std::string resilience_of(const Family&, Round, const Context&) { throw GaveUp("NOT BUILT YET"); }

}  // namespace heardof
