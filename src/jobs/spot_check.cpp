#include "jobs/spot_check.hpp"

#include <fmt/format.h>

#include "statements/cross_check.hpp"

namespace heardof {
namespace {

// Thresholds are tightest where the parameters are largest, so the search counts down from n.
std::optional<Instance> tight_instance(const Family& family, Integer n) {
  Instance values(family.names.size(), n);
  for (int tries = 0; tries < 10'000; ++tries) {
    if (is_instance(family, values)) return values;
    std::size_t digit = values.size() - 1;
    for (; digit > 0 && values[digit] == 0; --digit) values[digit] = n;
    if (digit == 0) break;
    --values[digit];
  }
  return std::nullopt;
}

std::string values_text(const Family& family, const Instance& values) {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < values.size(); ++i) parts.push_back(fmt::format("{} = {}", family.names[i], values[i]));
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace

std::string spot_check(const Family& family, int n, const Request& request, const Context& context) {
  constexpr int largest = 16;
  constexpr int most_instances = 4;
  constexpr double seconds_each = 5;
  std::vector<std::string> confirmed;
  int tried = 0;
  for (int size = std::max(n, 1); size <= (n == all_processes ? largest : n) && tried < most_instances; ++size) {
    Session& session = context.session;
    Verdict verdict = Verdict::Unknown;
    std::string text;
    try {
      const std::optional<Instance> values = tight_instance(family, size);
      if (!values) continue;
      ++tried;
      text = values_text(family, *values);
      // Half of the time that is left stays for the verdict.
      session.within(std::min(seconds_each, session.seconds_left().value_or(2 * seconds_each) / 2), [&] {
        verdict = cross_check(family.at(*values), request, {session, size, context.techniques, nullptr}).verdict;
      });
    } catch (const InputError&) {
      // The instance is past a limit on size, which the proof is not subject to.
    } catch (const GaveUp&) {
      break;
    }
    if (verdict == Verdict::Fails) throw InternalError("a claim that was proved for every instance fails for " + text);
    if (verdict == Verdict::Holds) confirmed.push_back(text);
  }
  if (confirmed.empty()) return "the proof for every instance could not be confirmed at any one";
  return fmt::format("the proof for every instance was confirmed only at {}", fmt::join(confirmed, "; "));
}

}  // namespace heardof
