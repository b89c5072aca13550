#include "encodings/expressions/cases.hpp"

#include <fmt/format.h>

#include "terms/evaluate.hpp"

namespace heardof {
namespace {

[[noreturn]] void too_many_values() {
  throw GaveUp(fmt::format("a number is past the limit of {} possible values", limits::value_cases));
}

}  // namespace

void merge(Circuit& circuit, Cases& into, const Cases& more, Lit on) {
  for (const auto& [x, also] : more) {
    const Lit both = circuit.both(on, also);
    if (both == no) continue;
    Lit& known = into.try_emplace(into.end(), x)->second;
    known = circuit.either(known, both);
  }
  if (std::ssize(into) > limits::value_cases) too_many_values();
}

Lit is_value(const Cases& cases, Integer value) {
  const auto found = cases.find(value);
  return found == cases.end() ? no : found->second;
}

Lit same_value(Circuit& circuit, const Cases& a, const Cases& b) {
  if (a.size() > b.size()) return same_value(circuit, b, a);
  if (a == b) return yes;
  Lits ways;
  for (const auto& [x, on] : a) ways.push_back(circuit.both(on, is_value(b, x)));
  return circuit.any(std::move(ways));
}

Lit no_greater(Circuit& circuit, const Cases& a, const Cases& b) {
  if (a == b || (!a.empty() && !b.empty() && a.rbegin()->first <= b.begin()->first)) return yes;
  Lits ways;
  Lit so_far = no;
  auto next = a.begin();
  for (const auto& [x, on] : b) {
    for (; next != a.end() && next->first <= x; ++next) so_far = circuit.either(so_far, next->second);
    ways.push_back(circuit.both(on, next == a.end() ? yes : so_far));
  }
  return circuit.any(std::move(ways));
}

Cases combine(Circuit& circuit, Op op, const Cases& a, const Cases& b, Lit& undefined) {
  constexpr Integer pairs_for_a_value = 50;
  if (std::ssize(a) * std::ssize(b) > pairs_for_a_value * limits::value_cases) too_many_values();
  std::map<Integer, Lits> ways;
  for (const auto& [x, on] : a) {
    for (const auto& [y, also] : b) {
      const Lit both = circuit.both(on, also);
      const auto result = arithmetic(op, x, y);
      if (!result) undefined = circuit.either(undefined, both);
      if (result && both != no) ways[*result].push_back(both);
    }
    if (std::ssize(ways) > limits::value_cases) too_many_values();
  }
  Cases found;
  for (auto& [x, lits] : ways) found.emplace(x, circuit.any(std::move(lits)));
  return found;
}

}  // namespace heardof
