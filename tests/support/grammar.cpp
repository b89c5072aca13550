#include "support/grammar.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>

namespace heardof::testing {
namespace {

void add_needs(std::vector<std::string>& needs, const std::string& list) {
  std::istringstream flags(list);
  for (std::string flag; std::getline(flags, flag, ',');) {
    if (flag != "-") needs.push_back(flag);
  }
}

void note_parts(Production& production, std::size_t own_rank, const std::map<std::string, std::size_t>& ranks) {
  const std::string& text = production.text;
  const std::size_t change = text.find('`');
  for (std::size_t at = text.find_first_of("$?"); at != std::string::npos; at = text.find_first_of("$?", at + 1)) {
    const std::string name = name_at(text, at + 1);
    if (text[at] == '?') {
      production.variables.push_back(name);
    } else if (const auto rank = ranks.find(name); rank != ranks.end()) {
      production.recursive |= rank->second <= own_rank;
      if (at < change && rank->second != own_rank) production.types.push_back(name);
    }
  }
}

std::map<std::string, std::vector<Production>> read_grammar() {
  std::map<std::string, std::vector<Production>> table;
  std::map<std::string, std::size_t> ranks;
  std::ifstream file(HEARDOF_SOURCE_DIR "/tests/support/grammar.txt");
  std::string type;
  std::string common;
  for (std::string line; std::getline(file, line);) {
    if (line.empty() || line.front() == '#') continue;
    std::istringstream words(line);
    if (line.front() != ' ') {
      common.clear();
      words >> type >> common;
      type.pop_back();
      ranks.try_emplace(type, ranks.size());
      continue;
    }
    Production& production = table[type].emplace_back();
    std::string needs;
    std::getline(words >> production.weight >> needs >> std::ws, production.text);
    add_needs(production.needs, common);
    add_needs(production.needs, needs);
  }
  for (auto& [name, productions] : table) {
    for (Production& production : productions) note_parts(production, ranks.at(name), ranks);
  }
  return table;
}

}  // namespace

const std::map<std::string, std::vector<Production>>& grammar() {
  static const auto table = read_grammar();
  return table;
}

std::string name_at(std::string_view text, std::size_t at) {
  return std::string(text.substr(at, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz_", at) - at));
}

}  // namespace heardof::testing
