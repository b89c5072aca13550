// Bringing saved results back to the claims that they are about.
#pragma once

#include "report/html.hpp"

namespace heardof {

/// Throws Rejected unless every check is one of its specification and every counterexample refutes its claim. The
/// explanations are written anew.
void replay_document(Document& document);

/// For a result of this document that shows an execution.
Acceptance acceptance_in(const Document& document, const Result& result);

}  // namespace heardof
