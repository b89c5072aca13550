// A run of an algorithm that breaks its condition, in words.
#pragma once

#include "report/words/faults.hpp"
#include "report/words/run_table.hpp"
#include "semantics/counterexample.hpp"
#include "terms/statement.hpp"

namespace heardof {

/// The faults, the late messages of an execution, the table of variables, and the part of the condition that broke.
Lines run_lines(const Invariance& claim, const BadRun& run, Quoter& quoter, Definitions& definitions);

/// The processes for which the condition is false keep their columns.
RunTable run_table(const Invariance& claim, const BadRun& run, TableSize most);

/// Those of its algorithm, if it has one.
std::vector<std::string> variable_names(const Statement& statement);

}  // namespace heardof
