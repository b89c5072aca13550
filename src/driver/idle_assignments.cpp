#include "driver/idle_assignments.hpp"

#include <fmt/format.h>

namespace heardof {
namespace {

void list_assignments(const std::vector<Step>& steps, std::vector<const Step*>& found) {
  for (const Step& step : steps) {
    if (step.kind != Step::Kind::Branch) found.push_back(&step);
    list_assignments(step.then, found);
    list_assignments(step.otherwise, found);
  }
}

}  // namespace

std::vector<std::string> idle_assignments(const Algorithm& algorithm, Engine& prover, bool for_ever, Session& session) {
  std::vector<std::string> notes;
  const auto note = [&](std::size_t block) {
    std::vector<const Step*> assignments;
    list_assignments(algorithm.blocks[block], assignments);
    for (auto at = assignments.begin(); at != assignments.end(); ++at) {
      if (prover.may_reach(**at)) continue;
      const auto alike = [&](const Step* other) { return other->variable == (*at)->variable; };
      const bool only = std::count_if(assignments.begin(), assignments.end(), alike) == 1;
      notes.push_back(fmt::format(
          "no run{} reaches {} to {}{}", for_ever ? "" : " within the bound",
          only ? "the assignment" : fmt::format("assignment {}", std::count_if(assignments.begin(), at, alike) + 1),
          algorithm.variables[(*at)->variable].name,
          algorithm.blocks.size() == 1 ? "" : fmt::format(" in block {} of {}", block + 1, algorithm.blocks.size())));
    }
  };
  try {
    session.optionally(500 * thousand, [&] {
      for (std::size_t block = 0; block < algorithm.blocks.size(); ++block) note(block);
    });
  } catch (const GaveUp&) {
    // The verdict stands without the remaining notes.
  }
  return notes;
}

}  // namespace heardof
