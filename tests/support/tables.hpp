// The tables of known verdicts in tests/cases.
#pragma once

#include "support/checking.hpp"

namespace heardof::testing {

struct TableRow {
  std::string name;
  /// May be `all_processes` and `all_rounds`.
  int processes = 0;
  Round rounds = 1;
  /// The claim, followed by the definitions of its file if it names one.
  std::string text;
  /// As `outcome` words it, or "?".
  std::string outcome;
  /// "n=5 F=1", or "-".
  std::string instance;
};

/// Each row as a map from the name of a column to its text.
std::vector<std::map<std::string, std::string>> read_table(const std::string& name);
std::vector<TableRow> verdict_table(const std::string& name);

}  // namespace heardof::testing
