#include "language/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>

namespace heardof {
namespace {

// Insertions, deletions, replacements and swaps of neighbours.
std::size_t distance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        d[i][j] = i + j;
        continue;
      }
      d[i][j] = std::min({d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
    }
  }
  return d[a.size()][b.size()];
}

}  // namespace

std::string suggestion(const std::string& written, const std::vector<std::string>& candidates) {
  constexpr std::size_t longest = 40;
  const std::string lower = boost::algorithm::to_lower_copy(written);
  std::string best;
  std::size_t nearest = written.size() < 3 ? 1 : 1 + (written.size() + 2) / 3;
  for (const std::string& candidate : candidates) {
    if (candidate == written || std::max(written.size(), candidate.size()) > longest) continue;
    const std::size_t d = distance(lower, boost::algorithm::to_lower_copy(candidate));
    if (d >= nearest) continue;
    nearest = d;
    best = candidate;
  }
  if (best.empty()) return "";
  if (nearest == 0) return fmt::format("; upper and lower case differ, so write '{}'", best);
  return fmt::format("; did you mean '{}'?", best);
}

std::string connective_between_terms(const std::string& word) {
  if (word == "or") return "'or' joins conditions; for either of two strategies or predicates, write '|'";
  return "'and' joins conditions; for a state that both of two strategies accept, write '&'. For the faults of two "
         "predicates together, write '*'";
}

}  // namespace heardof
