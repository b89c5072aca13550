// A greedy cover of the sets of senders that a strategy accepts, as in two-level logic minimisation. A cube has some
// senders required, some ruled out, and a range of sizes. The solver finds a set that is not covered yet, and its cube
// is widened for as long as it stays within the strategy. A threshold is the cube with a least size and nothing else.
#include "driver/derive/cover.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "engines/bounded/probe.hpp"
#include "language/elaborate.hpp"
#include "language/parser.hpp"

namespace heardof {
namespace {

constexpr std::size_t most_cubes = 32;

struct Cube {
  ProcessSet required;
  ProcessSet excluded;
  int least = 0;
  int most = 0;
};

std::string size_text(int size, int n) {
  if (size == 0) return "0";
  return size == n ? "n" : fmt::format("n - {}", n - size);
}

std::string set_text(const ProcessSet& set) {
  std::vector<std::string> pieces;
  std::vector<int> singles;
  const std::vector<Process> members = set.members();
  for (std::size_t i = 0, end = 0; i < members.size(); i = end) {
    for (end = i + 1; end < members.size() && members[end].index() == members[end - 1].index() + 1;) ++end;
    if (end - i > 3) pieces.push_back(fmt::format("({}..{})", members[i].number(), members[end - 1].number()));
    for (std::size_t j = i; j < end && end - i <= 3; ++j) singles.push_back(members[j].number());
  }
  if (!singles.empty()) pieces.push_back(fmt::format("{{{}}}", fmt::join(singles, ", ")));
  return pieces.size() == 1 ? pieces.front() : fmt::format("({})", fmt::join(pieces, " | "));
}

std::string text_of(const Cube& cube, int n) {
  std::vector<std::string> parts;
  if (!cube.required.empty()) parts.push_back(set_text(cube.required) + " <= heard");
  if (!cube.excluded.empty()) parts.push_back("heard <= all - " + set_text(cube.excluded));
  const bool above = cube.least > cube.required.size();
  const bool below = cube.most < n - cube.excluded.size();
  if (above && below && cube.least == cube.most) {
    parts.push_back("size(heard) == " + size_text(cube.least, n));
  } else {
    if (above || (parts.empty() && !below)) parts.push_back("size(heard) >= " + size_text(cube.least, n));
    if (below) parts.push_back("size(heard) <= " + size_text(cube.most, n));
  }
  return fmt::format("{}", fmt::join(parts, " and "));
}

class CubeCover {
 public:
  CubeCover(const Term& strategy, const Context& context) : strategy_(strategy), context_(context), n_(context.n) {}

  std::optional<std::string> run() {
    while (const auto set = difference(strategy_, strategy_from(text(cubes_.size()), n_))) {
      if (cubes_.size() == most_cubes) return std::nullopt;
      cubes_.push_back(widened(*set));
    }
    for (std::size_t i = cubes_.size(); i-- > 0;) {
      if (!difference(strategy_from(text_of(cubes_[i], n_), n_), strategy_from(text(i), n_))) {
        cubes_.erase(cubes_.begin() + static_cast<std::ptrdiff_t>(i));
      }
    }
    return text(cubes_.size());
  }

 private:
  [[nodiscard]] std::string text(std::size_t without) const {
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < cubes_.size(); ++i) {
      const std::string part = text_of(cubes_[i], n_);
      if (i != without)
        parts.push_back(cubes_.size() > 1 && part.find(" and ") != std::string::npos ? "(" + part + ")" : part);
    }
    std::sort(parts.begin(), parts.end());
    return parts.empty() ? "false" : fmt::format("{}", fmt::join(parts, " or "));
  }

  std::optional<ProcessSet> difference(const Term& a, const Term& b) {
    const auto failure = probe(inclusion_goal(a, b), 1, 1, context_);
    return failure ? std::optional(failure->box(1, failure->process).may) : std::nullopt;
  }

  // Keeps the change if the cube stays within the strategy.
  template <class Change>
  bool widen(Cube& cube, const Change& change) {
    Cube wider = cube;
    change(wider);
    const bool within = !difference(strategy_from(text_of(wider, n_), n_), strategy_);
    if (within) cube = wider;
    return within;
  }

  void drop(Cube& cube, ProcessSet Cube::*field, const std::vector<Process>& senders) {
    const auto without = [&](Cube& wider) {
      for (const Process k : senders) (wider.*field).set(k, false);
    };
    if (senders.empty() || widen(cube, without) || senders.size() == 1) return;
    const auto middle = senders.begin() + std::ssize(senders) / 2;
    drop(cube, field, {senders.begin(), middle});
    drop(cube, field, {middle, senders.end()});
  }

  void stretch(Cube& cube, int Cube::*field, int limit) {
    for (int step = limit - cube.*field; step != 0;) {
      if (!widen(cube, [&](Cube& wider) { wider.*field += step; })) {
        step /= 2;
      } else if (std::abs(limit - cube.*field) < std::abs(step)) {
        step = limit - cube.*field;
      }
    }
  }

  Cube widened(const ProcessSet& set) {
    Cube cube{set, ProcessSet::all(n_) - set, set.size(), set.size()};
    if (!widen(cube, [](Cube& wider) { wider.required = wider.excluded = {}; })) {
      cube.most = n_;
      drop(cube, &Cube::excluded, cube.excluded.members());
      drop(cube, &Cube::required, cube.required.members());
    }
    stretch(cube, &Cube::least, 0);
    stretch(cube, &Cube::most, n_);
    return cube;
  }

  const Term& strategy_;
  const Context& context_;
  int n_;
  std::vector<Cube> cubes_;
};

}  // namespace

Term strategy_from(const std::string& condition, int n) {
  const Source source{"derived", fmt::format("when({}) is oblivious", condition), true};
  return std::get<Claim>(std::get<Statement>(elaborate(parse({source}), {n, 1, {}}).checks.front().content)).left;
}

std::optional<std::string> cover_of(const Term& oblivious, const Context& context) {
  return CubeCover(oblivious, context).run();
}

}  // namespace heardof
