// From a bad run to what the user is shown.
#pragma once

#include "semantics/trace.hpp"

namespace heardof {

/// A counterexample with few unheard messages, not yet replayed. If the trace ends in a fault, throws that as an
/// InputError whose message lists the run.
Counterexample counterexample_of(Trace trace, const Invariance& written, const Term& simplified,
                                 const Context& context);

}  // namespace heardof
