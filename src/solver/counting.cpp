// A threshold becomes a sequential counter (Sinz, 2005): one gate for "the first i terms reach k", for each k that
// matters. Counters over the same terms share their gates, and counters that visit the processes in the same order can
// be related by short proofs. Z3's own cardinality constraints are not used: it has given wrong answers with them
// (https://github.com/Z3Prover/z3/issues/2527), and clauses are its best-trodden path.
#include "solver/counting.hpp"

#include <algorithm>
#include <boost/multiprecision/cpp_int.hpp>
#include <deque>
#include <map>

namespace heardof {
namespace {

constexpr std::size_t most_counter_gates = 300'000;

}  // namespace

Lit lower_threshold(Circuit& circuit, NodeId threshold) {
  const Lits lits(circuit.args(threshold).begin(), circuit.args(threshold).end());
  const std::size_t count = lits.size();
  std::vector<std::int64_t> prefix(count + 1);
  for (std::size_t i = 0; i < count; ++i) prefix[i + 1] = prefix[i] + circuit.weight(threshold, i);

  std::vector<std::vector<std::int64_t>> needed(count + 1);
  needed[count] = {circuit.bound(threshold)};
  std::size_t gates = 0;
  for (std::size_t i = count; i > 0; --i) {
    std::vector<std::int64_t> lowered = needed[i];
    for (std::int64_t& k : lowered) k -= prefix[i] - prefix[i - 1];
    std::set_union(lowered.begin(), lowered.end(), needed[i].begin(), needed[i].end(),
                   std::back_inserter(needed[i - 1]));
    std::erase_if(needed[i - 1], [&](std::int64_t k) { return k <= 0 || k > prefix[i - 1]; });
    gates += needed[i - 1].size();
    if (gates > most_counter_gates) return lower_by_addition(circuit, threshold);
  }

  Lits reached;
  for (std::size_t i = 1; i <= count; ++i) {
    const std::vector<std::int64_t>& before = needed[i - 1];
    const auto earlier = [&](std::int64_t k) {
      if (k <= 0 || k > prefix[i - 1]) return Lit::constant(k <= 0);
      return reached[std::lower_bound(before.begin(), before.end(), k) - before.begin()];
    };
    Lits next;
    for (const std::int64_t k : needed[i]) {
      next.push_back(circuit.carry(lits[i - 1], earlier(k - (prefix[i] - prefix[i - 1])), earlier(k)));
    }
    reached = std::move(next);
  }
  return reached.front();
}

Lit lower_by_addition(Circuit& circuit, NodeId threshold) {
  constexpr unsigned width = 63;
  std::vector<std::deque<Lit>> columns(width + 1);
  for (std::size_t i = 0; i < circuit.args(threshold).size(); ++i) {
    for (unsigned bit = 0; bit < width; ++bit) {
      if ((circuit.weight(threshold, i) >> bit & 1) != 0) columns[bit].push_back(circuit.args(threshold)[i]);
    }
  }
  Lits sum;
  Lits bound;
  for (unsigned bit = 0; bit < width; ++bit) {
    std::deque<Lit>& column = columns[bit];
    const auto take = [&column] {
      if (column.empty()) return no;
      const Lit lit = column.front();
      column.pop_front();
      return lit;
    };
    while (column.size() > 1) {
      const std::array in{take(), take(), take()};
      const Lit odd = !circuit.equal(in[0], in[1]);
      column.push_back(!circuit.equal(odd, in[2]));
      columns[bit + 1].push_back(circuit.either(circuit.both(in[0], in[1]), circuit.both(odd, in[2])));
    }
    sum.push_back(take());
    bound.push_back(Lit::constant((circuit.bound(threshold) >> bit & 1) != 0));
  }
  return !less(circuit, sum, bound);
}

// If both hold, so does s * first + t * second for any s, t >= 0, and that sum is impossible if it falls short even
// with each literal at its best. The shortfall is piecewise linear in s / t, and bends only where a literal cancels
// out.
bool clash(const Circuit& circuit, Lit a, Lit b) {
  using Wide = boost::multiprecision::int256_t;
  // Each side as "the coefficients of the true nodes add up to at least `need`".
  std::map<NodeId, std::array<std::int64_t, 2>> coefficients;
  std::array<std::int64_t, 2> need{};
  for (const int side : {0, 1}) {
    const Lit threshold = side == 0 ? a : b;
    const std::int64_t sign = threshold.negated() ? -1 : 1;
    need.at(side) = sign * circuit.bound(threshold.node()) + (threshold.negated() ? 1 : 0);
    const auto args = circuit.args(threshold.node());
    for (std::size_t i = 0; i < args.size(); ++i) {
      const std::int64_t weight = sign * circuit.weight(threshold.node(), i);
      coefficients[args[i].node()].at(side) = args[i].negated() ? -weight : weight;
      if (args[i].negated()) need.at(side) -= weight;
    }
  }
  std::map<std::array<std::int64_t, 2>, int> kinds;
  for (const auto& entry : coefficients) ++kinds[entry.second];
  return std::any_of(kinds.begin(), kinds.end(), [&](const auto& bend) {
    const auto [x, y] = bend.first;
    if (x == 0 || y == 0 || (x > 0) == (y > 0)) return false;
    const Wide s = std::abs(y);
    const Wide t = std::abs(x);
    Wide best = 0;
    for (const auto& [pair, count] : kinds) best += count * std::max<Wide>(0, s * pair[0] + t * pair[1]);
    return best < s * need[0] + t * need[1];
  });
}

Lit less(Circuit& circuit, const Lits& a, const Lits& b) {
  Lit below = no;
  for (std::size_t i = 0; i < a.size(); ++i) {
    below = circuit.carry(below, circuit.either(!a[i], b[i]), circuit.both(!a[i], b[i]));
  }
  return below;
}

}  // namespace heardof
