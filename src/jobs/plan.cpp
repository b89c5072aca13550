#include "jobs/plan.hpp"

#include <fmt/core.h>

#include <set>

#include "language/parser.hpp"
#include "language/suggest.hpp"

namespace heardof {
namespace {

std::string where_in_sweep(const Overrides& point) {
  std::string text = point.processes ? fmt::format("n = {}", *point.processes) : "";
  for (const auto& [name, value] : point.constants)
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", name, value);
  return " (with " + text + ")";
}

Elaborated runnable(const Specification& specification, const Overrides& point) {
  if (specification.checks.empty())
    throw InputError("there is nothing to check: add a line that starts with 'check'", {0, 0, 0});
  Elaborated elaborated = elaborate(specification, point);
  if (elaborated.excluded) throw InputError(*elaborated.excluded);
  if (!elaborated.rounds) {
    throw InputError("the number of rounds is not given: write 'rounds 10' or 'rounds all', or pass -r", {0, 0, 0});
  }
  return elaborated;
}

}  // namespace

Plan plan(const std::vector<std::vector<Source>>& specifications, const std::vector<Overrides>& points,
          const std::vector<std::string>& only) {
  Plan made{specifications, {}, {}};
  std::set<std::string> names;
  std::set<std::tuple<int, int, int>> warned;
  for (int s = 0; s < std::ssize(specifications); ++s) {
    const std::vector<Source>& sources = specifications[s];
    const Specification specification = diagnosing(sources, [&] { return parse(sources); });
    if (made.jobs.size() + points.size() * specification.checks.size() > limits::sweep) {
      throw InputError(fmt::format("this run is past the limit of {} checks", limits::sweep));
    }
    for (const Overrides& point : points) {
      const Elaborated elaborated = diagnosing(
          sources, [&] { return runnable(specification, point); }, points.size() > 1 ? where_in_sweep(point) : "");
      for (const Warning& warning : elaborated.warnings) {
        if (!warned.emplace(s, warning.where.source, warning.where.offset).second) continue;
        made.warnings.push_back(diagnostic(sources, warning.where, "warning", warning.message));
      }
      for (int i = 0; i < std::ssize(elaborated.checks); ++i) {
        const Check& check = elaborated.checks[i];
        names.insert(check.name);
        if (!only.empty() && std::find(only.begin(), only.end(), check.name) == only.end()) continue;
        made.jobs.push_back({{s, i, static_cast<int>(made.jobs.size()), check.name, check.text, check.negated,
                              elaborated.processes, elaborated.rounds.value_or(1), point.constants},
                             check.content});
      }
    }
  }
  for (const std::string& name : only) {
    if (!names.contains(name))
      throw InputError(fmt::format("no check is named '{}'{}", name, suggestion(name, {names.begin(), names.end()})));
  }
  return made;
}

}  // namespace heardof
