#include "sizes/derive.hpp"

namespace heardof {

Derivation derive(const Family&, const std::string&, Round, const Context&) { throw GaveUp("NOT BUILT YET"); }

}  // namespace heardof
