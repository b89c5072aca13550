#include "sizes/decide.hpp"

namespace heardof {

Decision decide(const Family&, const Request&, const Context&, const InstanceDecider&) {
  throw GaveUp("NOT BUILT YET");
}

}  // namespace heardof
