#include "terms/process.hpp"

#include <fmt/format.h>

#include <array>
#include <mutex>

namespace heardof {

const std::vector<Process>& processes(int n) {
  static std::array<std::vector<Process>, limits::processes + 1> lists;
  static std::array<std::once_flag, limits::processes + 1> filled;
  std::call_once(filled.at(n), [n] {
    for (int i = 0; i < n; ++i) lists[n].push_back(Process::at(i));
  });
  return lists[n];
}

std::vector<Process> ProcessSet::members() const {
  std::vector<Process> found;
  const std::size_t count = bits_.count();
  found.reserve(count);
  for (int i = 0; found.size() < count; ++i) {
    if (bits_[i]) found.push_back(Process::at(i));
  }
  return found;
}

std::string list_of(const ProcessSet& set, int most) {
  const std::vector<Process> members = set.members();
  std::string text;
  for (std::size_t i = 0; i < members.size(); --most) {
    if (most == 0) return text + fmt::format(" and {} more", members.size() - i);
    std::size_t last = i;
    while (last + 1 < members.size() && members[last + 1].index() == members[last].index() + 1) ++last;
    if (last < i + 2) last = i;
    text += (text.empty() ? "" : ", ") + std::to_string(members[i].number());
    if (last > i) text += fmt::format("..{}", members[last].number());
    i = last + 1;
  }
  return text;
}

}  // namespace heardof
