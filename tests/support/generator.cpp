#include "support/generator.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>
#include <array>
#include <cstdlib>
#include <sstream>
#include <stdexcept>

namespace heardof::testing {
namespace {

int from_environment(const char* name, int otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::stoi(value) : otherwise;
}

}  // namespace

unsigned seed(unsigned own) { return own + 1000U * static_cast<unsigned>(from_environment("HEARDOF_SEED", 0)); }
int samples(int usual) { return usual * from_environment("HEARDOF_EFFORT", 1); }

bool Generator::fits(const Production& production, const Scope& scope, int depth) {
  const auto met = [&](const std::string& need) {
    return need.starts_with('!') ? !scope.flags.contains(need.substr(1)) : scope.flags.contains(need);
  };
  const auto bound = [&](const std::string& kind) {
    return std::ranges::any_of(scope.variables, [&](const Variable& each) { return each.kind == kind; });
  };
  const auto inhabited = [&](const std::string& type) {
    return std::ranges::any_of(grammar().at(type), [&](const Production& each) {
      return fits(each, scope, production.recursive ? depth - 1 : depth);
    });
  };
  return (depth > 0 || !production.recursive) && std::ranges::all_of(production.needs, met) &&
         std::ranges::all_of(production.variables, bound) && std::ranges::all_of(production.types, inhabited);
}

std::string Generator::expand(const std::string& type, const Scope& scope) {
  if (const auto text = constant(type)) return *text;
  int depth = between(scope.least_depth, scope.most_depth);
  std::vector<const Production*> urn;
  // A type may have nothing but recursive productions in this scope.
  for (const int limit = depth + 2; depth <= limit; ++depth) {
    for (const Production& each : grammar().at(type)) {
      if (fits(each, scope, depth)) urn.insert(urn.end(), each.weight, &each);
    }
    if (!urn.empty()) break;
  }
  if (urn.empty()) throw std::logic_error("no production of " + type + " fits");
  const Production& chosen = *urn[between(0, static_cast<int>(urn.size()) - 1)];
  Scope inner = scope;
  inner.least_depth = inner.most_depth = chosen.recursive ? depth - 1 : depth;
  return fill(chosen.text, inner);
}

std::optional<std::string> Generator::constant(const std::string& type) {
  if (type == "name") return std::to_string(any_size ? 1 : written(between(1, n)));
  if (type == "round") return std::to_string(between(1, latest));
  if (type == "period") return std::to_string(between(2, longest));
  if (type == "faults") return std::to_string(between(0, most_faults));
  if (type == "ahead") return std::to_string(between(0, 3) == 0 ? 1 : std::max(1, lookahead));
  if (type == "end") return spelling.last_instance == 0 ? "" : std::to_string(spelling.last_instance);
  if (type != "weights" && type != "truths") return std::nullopt;
  const auto values = type == "weights" ? std::array{"1", "2"} : std::array{"false", "true"};
  std::vector<const char*> entries(n + between(0, 1), values[1]);
  for (int p = 1; p <= n; ++p) entries[written(p) - 1] = values.at(between(0, 1));
  return fmt::format("[{}]", fmt::join(entries, ", "));
}

std::string Generator::declare(Variable& variable) {
  variable.name = variable.text = fmt::format("{}{}", variable.kind.front(), ++names_);
  if (variable.kind != "chosen" && variable.kind != "rounds") return variable.name;
  if (variable.kind == "chosen" && any_size) return variable.name + " <= all";
  std::vector<int> universe;
  for (int p = 1; p <= std::min(n, 3); ++p) {
    if (universe.empty() || between(0, 2) > 0) universe.push_back(written(p));
  }
  if (variable.kind == "rounds") universe = {between(1, latest), latest + 1};
  if (spelling.last_instance == 0) return fmt::format("{} <= {{{}}}", variable.name, fmt::join(universe, ", "));
  std::vector<std::string> subsets;
  for (unsigned pattern = 0; pattern < 1U << universe.size(); ++pattern) {
    std::vector<int> members;
    for (std::size_t i = 0; i < universe.size(); ++i) {
      if ((pattern >> i & 1U) != 0) members.push_back(universe[i]);
    }
    subsets.push_back(fmt::format("{{{}}}", fmt::join(members, ", ")));
  }
  variable.text = fmt::format("[{}][{}]", fmt::join(subsets, ", "), variable.name);
  return fmt::format("{} in 1..{}", variable.name, subsets.size());
}

// A filter on a union must be about that union's own variable, so an index or a chosen set is the innermost one.
std::string Generator::any_variable(const std::string& kind, const Scope& scope) {
  std::vector<Variable> fitting = scope.variables;
  std::erase_if(fitting, [&](const Variable& each) { return each.kind != kind; });
  if (kind == "index" || kind == "chosen") return fitting.back().text;
  return fitting[between(0, static_cast<int>(fitting.size()) - 1)].text;
}

std::string Generator::shared(std::string_view text, const Scope& scope) {
  std::string body = "(" + fill(text, scope) + ")";
  if (!defining_) return body;
  std::vector<std::string> parameters;
  for (const Variable& each : scope.variables) parameters.push_back(each.name);
  std::string use = fmt::format("d{}", definitions_.size());
  if (!parameters.empty()) use += fmt::format("({})", fmt::join(parameters, ", "));
  definitions_.push_back(fmt::format(" def {} = {}", use, body));
  return use;
}

void Generator::change(const std::string& word, Scope& scope, Scope& saved, const Variable& declared) {
  if (word == "bind") {
    scope.variables.push_back(declared);
  } else if (word == "save") {
    saved = scope;
  } else if (word == "restore") {
    scope = saved;
  } else if (word.front() == '+') {
    scope.flags.insert(word.substr(1));
  } else if (word.front() == '-') {
    scope.flags.erase(word.substr(1));
  } else {
    scope.least_depth = std::stoi(word);
    scope.most_depth = std::stoi(word.substr(word.rfind('.') + 1));
  }
}

std::string Generator::fill(std::string_view text, Scope scope) {
  constexpr std::string_view separator = " ;; ";
  if (const std::size_t end = text.find(separator); end != std::string_view::npos) {
    scope.shared = shared(text.substr(0, end), scope);
    text.remove_prefix(end + separator.size());
  }
  std::string filled;
  Variable declared;
  Scope saved;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char mark = text[i];
    if (mark == '`') {
      const std::size_t end = text.find('`', i + 1);
      std::istringstream words(std::string(text.substr(i + 1, end - i - 1)));
      for (std::string word; words >> word;) change(word, scope, saved, declared);
      i = end;
    } else if (mark == '$' || mark == '?' || mark == '#') {
      const std::string name = name_at(text, i + 1);
      i += name.size();
      if (mark == '#') declared.kind = name;
      filled += mark == '$' ? expand(name, scope) : mark == '?' ? any_variable(name, scope) : declare(declared);
    } else {
      filled += mark == '@' ? scope.shared : mark == '\'' ? declared.text : std::string(1, mark);
    }
  }
  return filled;
}

std::string Generator::draw(std::string_view text, int depth) {
  Scope scope{profile, {}, "", depth, depth};
  const std::array<std::pair<const char*, bool>, 6> switches{{{"whole", whole_language},
                                                              {"numbers", !names_only},
                                                              {"uncounted", !countable},
                                                              {"known_n", !any_size},
                                                              {"ahead", lookahead > 0},
                                                              {"mistakes", mistakes}}};
  for (const auto& [flag, on] : switches) {
    if (on) scope.flags.insert(flag);
  }
  names_ = 0;
  return fill(text, scope);
}

std::string Generator::statement(std::string_view text) {
  definitions_.clear();
  defining_ = spelling.definitions;
  const std::string drawn = draw(text);
  defining_ = false;
  return fmt::format("{}{}", drawn, fmt::join(definitions_, ""));
}

std::string Generator::claim(ClaimKind kind) {
  constexpr std::array types{"$validity",   "$domination", "$heard_of_claim", "$predicates",
                             "$strategies", "$symmetry",   "$families"};
  return statement(types.at(static_cast<std::size_t>(kind)));
}

}  // namespace heardof::testing
