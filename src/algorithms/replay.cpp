#include "algorithms/replay.hpp"

namespace heardof {

bool replay(const Invariance&, const Counterexample&, Definitions&) { throw GaveUp("NOT BUILT YET"); }

}  // namespace heardof
