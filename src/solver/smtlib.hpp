// Queries as standard SMT-LIB 2.
#pragma once

#include <string>

#include "solver/circuit.hpp"

namespace heardof {

/// A script in QF_LIA. Thresholds stay sums, so that each solver can count in its own way.
std::string smtlib(Circuit& circuit, const Lits& asserted, bool satisfiable, const std::string& purpose);

}  // namespace heardof
