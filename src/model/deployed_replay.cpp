#include "model/deployed_replay.hpp"

namespace heardof {

bool replay(const Deployment&, const Counterexample&, Definitions&) { throw GaveUp("NOT BUILT YET"); }

}  // namespace heardof
