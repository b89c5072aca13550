#include "support/tables.hpp"

#include <sstream>

namespace heardof::testing {
namespace {

std::string case_file(const std::string& name) { return contents(HEARDOF_SOURCE_DIR "/tests/cases/" + name); }

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) parts.push_back(part);
  return parts;
}

}  // namespace

std::vector<std::map<std::string, std::string>> read_table(const std::string& name) {
  const std::vector<std::string> lines = split(case_file(name + ".tsv"), '\n');
  const std::vector<std::string> columns = split(lines.at(0), '\t');
  std::vector<std::map<std::string, std::string>> rows(lines.size() - 1);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::vector<std::string> cells = split(lines[i + 1], '\t');
    for (std::size_t j = 0; j < cells.size(); ++j) rows[i][columns.at(j)] = cells[j];
  }
  return rows;
}

std::vector<TableRow> verdict_table(const std::string& name) {
  std::vector<TableRow> rows;
  for (auto& row : read_table(name)) {
    rows.push_back({row["name"], row["processes"] == "all" ? all_processes : std::stoi(row["processes"]),
                    row["rounds"] == "all" ? all_rounds : std::stoi(row["rounds"]),
                    row["claim"] + (row["file"].empty() ? "" : "\n" + case_file(row["file"])),
                    row["verdict"] + (row["round"] == "-" ? "" : " " + row["round"]),
                    row["instance"].empty() ? "-" : row["instance"]});
  }
  return rows;
}

}  // namespace heardof::testing
