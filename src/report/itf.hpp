// Counterexamples in the Informal Trace Format of Apalache and Quint.
#pragma once

#include "report/result.hpp"

namespace heardof {

/// For a result that has a counterexample. Throws InputError if the trace is past the limit on its length.
std::string itf_trace(const Result& result, const std::string& source);

}  // namespace heardof
