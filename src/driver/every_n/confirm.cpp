#include "driver/every_n/confirm.hpp"

#include <fmt/format.h>

#include "driver/decide.hpp"

namespace heardof {
namespace {

// For each of the least values of n, the least instance, and the last one whose parameters are at most n. Thresholds
// are tightest at the latter.
std::vector<Instance> least_instances(const Sizes& sizes, const z3::expr& among) {
  constexpr int most_sizes = 4;
  constexpr Integer largest = 16;
  z3::context& z3 = sizes.session.z3();
  Candidates candidates(sizes, among && sizes.n() <= z3.int_val(largest));
  std::vector<Instance> found;
  for (int i = 0; i < most_sizes; ++i) {
    const auto least = candidates.least(sizes.n() > z3.int_val(found.empty() ? 0 : found.back().front()));
    if (!least) break;
    found.push_back(*least);
    const z3::expr near = sizes.n() == z3.int_val(least->front()) && all_up_to(sizes, least->front());
    Instance last = *least;
    for (int steps = 0; steps < largest; ++steps) {
      const auto next = candidates.after(last, near);
      if (!next) break;
      last = *next;
    }
    if (last != *least) found.push_back(last);
  }
  return found;
}

}  // namespace

std::vector<Instance> confirm(const Family& family, const Sizes& sizes, const z3::expr& among, Verdict expected,
                              Round rounds, const Context& context, Work budget) {
  // A claim that holds does so in its first rounds. One that fails may need all that were asked about.
  constexpr Round first_rounds = 4;
  const Round bound = expected == Verdict::Fails ? rounds
                      : rounds == all_rounds     ? first_rounds
                                                 : std::min(rounds, first_rounds);
  Session& session = context.session;
  std::vector<Instance> confirmed;
  const auto work = [&] {
    for (const Instance& instance : least_instances(sizes, among)) {
      if (!meets_assumptions(family, instance)) continue;
      const Verdict verdict =
          decide_at(family, instance, {bound}, {session, 1, Techniques::none(), nullptr}, decide_statement).verdict;
      if (verdict == expected) confirmed.push_back(instance);
      if (verdict == expected || verdict == Verdict::Unknown) continue;
      throw InternalError(fmt::format("by counting the claim {} at {}, but decided by itself there it {}",
                                      name_of(expected), instance_text(family, instance), name_of(verdict)));
    }
  };
  try {
    session.optionally(budget, work);
  } catch (const GaveUp&) {
    // What has been confirmed so far stands.
  }
  return confirmed;
}

}  // namespace heardof
