// Counterexamples in the Informal Trace Format of Apalache and Quint.
#pragma once

#include <functional>

#include "report/result.hpp"

namespace heardof {

/// Writes the counterexample of a result, a state at a time. Throws InputError before it writes anything if the trace
/// is past the limit on its length.
void write_itf(const Result& result, const Statement& statement, const std::string& source,
               const std::function<void(std::string_view)>& sink);

}  // namespace heardof
