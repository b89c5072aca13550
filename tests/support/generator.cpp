#include "support/generator.hpp"

#include <cstdlib>

namespace heardof::testing {
namespace {

int from_environment(const char* name, int otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::stoi(value) : otherwise;
}

}  // namespace

unsigned seed(unsigned own) { return own + 1000U * static_cast<unsigned>(from_environment("HEARDOF_SEED", 0)); }
int samples(int usual) { return usual * from_environment("HEARDOF_EFFORT", 1); }

std::string Generator::placeholder(char kind, int depth) {
  switch (kind) {
    case 'P': return predicate(between(0, depth - 1));
    case 'F': return strategy(between(0, depth - 1));
    case 'Q': return predicate(between(0, 1));
    case 'p': return std::to_string(between(1, n));
    case 'k': return std::to_string(between(1, latest));
    case 'm': return std::to_string(between(2, longest));
    case 'c': return std::to_string(between(0, most_faults));
    case 'L': return std::to_string(between(0, 3) == 0 ? 1 : lookahead);
    case 'B': return condition(depth - 1);
    case 'N':
      if (depth <= 1) return pick({"$c", "r", "self", "size(heard)", "size(heard(r - 1))", "-$p"});
      return pick({"($N + $N)", "($N - $N)", "($N * $N)", "($N / $m)", "($N % $m)", "size($S)", "sum(x in $S: x * $N)",
                   "($N / (1 + size($S)))", "($N % -$m)", "[3, 1, 4][$N % 3 + 1]"},
                  depth - 1);
    default:
      if (depth <= 1) return pick({"heard", "heard", "heard(r - 1)", "all", "{self}", "{$p}", "{}"});
      return pick({"($S & $S)", "($S | $S)", "($S - $S)", "{$N, $N}", "(($N % 5)..($N % 5))", "heard(r - size($S) % 2)",
                   "[{1}, all][$N % 2 + 1]"},
                  depth - 1);
  }
}

std::string Generator::pick(const std::vector<const char*>& templates, int depth) {
  const std::string chosen = templates[between(0, static_cast<int>(templates.size()) - 1)];
  std::string text;
  for (std::size_t i = 0; i < chosen.size(); ++i)
    text += chosen[i] == '$' ? placeholder(chosen[++i], depth) : std::string(1, chosen[i]);
  return text;
}

std::string Generator::condition(int depth) {
  if (depth <= 1) return pick({"($N <= $N)", "($N in $S)", "($S <= $S)", "($S == $S)"}, 1);
  return pick({"($N <= $N)", "($N == $N)", "($N > $N)", "($N in $S)", "($S <= $S)", "($S != $S)", "($S < $S)",
               "(not $B)", "($B and $B)", "($B or $B)", "($B implies $B)", "($B == $B)",
               "(forall x in $S: x in $S or $B)", "(exists x in $S: x > $N)"},
              depth);
}

std::string Generator::predicate(int depth) {
  if (depth > 0)
    return pick({"($P | $P)", "($P * $P)", "($P ~> $P)", "($P)^omega", "($P * $P)", "($P ~> $P)", "($P)^2"}, depth);
  return pick(
      {"total",
       "crash(1)",
       "crash(1)",
       "crash($c)",
       "crash_at($k)",
       "crash_at($k)",
       "loss(1)",
       "loss($c)",
       "product(heard == all - {$p})",
       "product(heard == all - {self})",
       "product(heard == all - {r % n + 1})",
       "product(size(heard) >= n - 1)",
       "product(size(heard) == n - 1)",
       "product(heard == all or (r == $k and size(heard) >= n - 1))",
       "product(heard == all or (r % $m == 0 and heard == all - {$p}))",
       "product(heard == all or (self == $p and heard == all - {$p}))",
       "product(heard == all or (self in heard and size(heard) == n - 1))",
       "every_round(forall p in all: heard_by(p) == heard_by(1) and size(heard_by(p)) >= n - 1)",
       "every_round(forall p in all: forall q in all: heard_by(p) == heard_by(q) and size(heard_by(q)) >= n - 1)",
       "every_round(sum(p in all: n - size(heard_by(p))) <= 1)",
       "union(i in $k..: crash_at(i))",
       "union(i in 1.. where i % $m == 0: crash_at(i))",
       "union(g in 1..: product(heard == all or (r < g and heard == all - {$p})))",
       "union(bad <= all where size(bad) <= 1: product(heard == all - bad))",
       "union(bad <= all where sum(p in bad: p) <= $p: product(all - bad <= heard))"});
}

std::string Generator::strategy(int depth) {
  if (depth > 0) return pick({"($F | $F)", "($F * $F)", "($F ~> $F)", "($F)^omega"}, depth);
  if (lookahead > 0 && between(0, 2) > 0) {
    return pick({"when(heard == all or (size(heard) == n - 1 and size(heard(r + $L)) >= n - 1))",
                 "when(self == $p or size(heard) == n or size(heard(r + $L)) >= 1)",
                 "when(self == 1 or 1 in heard(r + $L))", "when(self == 1 or self - 1 in heard(r + $L) | heard)",
                 "when(size(heard) >= n - 1 and size(heard(r + $L)) == 0)",
                 "when(size(heard) >= n - 1 or size(heard(r + $L)) >= 1)",
                 "when(size(heard | heard(r + $L)) >= n - $c and heard(r - 1) == all)",
                 "when(heard == all or size(heard(r + $L)) == 1)"});
  }
  return pick({"wait(n)",
               "wait(n - 1)",
               "wait(n - 1)",
               "wait(n - $c)",
               "when($p in heard)",
               "when(size(heard) == n - 1)",
               "when(size(heard) >= n - 1 and self in heard)",
               "when(heard == all or (r >= $k and size(heard) >= n - 1))",
               "when(heard == all or (r % $m != 0 and size(heard) >= n - 1))",
               "when(size(heard) >= n - 1 and (r != $k or heard == all))",
               "when(size(heard) >= n - 1 and heard <= heard(r - 1))",
               "when(heard(r - 1) == all and size(heard) >= n - 1)",
               "when(size(heard & heard(r - 2)) >= n - 1)",
               "when(sum(i in 1..r: n - size(heard(i))) <= $k)",
               "when(forall i in 1..r - 1: heard <= heard(i))",
               "when(heard <= heard(1) and size(heard) >= n - 1)",
               "union(q <= all where size(q) == n - 1: when(q <= heard))",
               "minimal_oblivious($Q)",
               "minimal_oblivious($Q)",
               "minimal_conservative($Q)",
               "minimal_conservative($Q)",
               "minimal_conservative($Q)"});
}

// Most random strategies stall at once, which would leave heard-of predicates untested.
std::string Generator::likely_valid(const std::string& predicate) {
  const std::string minimal =
      pick({"minimal_conservative(", "minimal_conservative(", "minimal_oblivious("}) + predicate + ")";
  if (lookahead == 0 && between(0, 3) == 0) return between(0, 2) == 0 ? strategy(1) : minimal;
  return "(" + minimal + pick({" | $F", " | $F", " ~> $F", " * $F"}, 2) + ")";
}

std::string Generator::claim(ClaimKind kind) {
  const std::string p = predicate(between(0, kind == ClaimKind::Domination || kind == ClaimKind::HeardOf ? 1 : 2));
  const auto heard_of = [&] { return "ho(" + likely_valid(p) + ", " + p + ")"; };
  const auto relation = [&] { return pick({" <= ", " <= ", " == "}); };
  std::string text;
  switch (kind) {
    case ClaimKind::Validity:
      text = between(0, 4) == 0 ? likely_valid(predicate(1)) : strategy(between(0, 2));
      return text + " valid for " + p;
    case ClaimKind::Domination: text = likely_valid(p) + " dominates "; return text + likely_valid(p) + " for " + p;
    case ClaimKind::HeardOf: {
      text = heard_of();
      if (between(0, 3) == 0) text = "(" + text + pick({")^omega", " ~> $Q)", " * $Q)", " | $Q)"});
      if (between(0, 7) == 0) return strategy(0) + " valid for " + text;
      const std::string other = between(0, 3) == 0 ? heard_of() : pick({"$Q", "$Q", "product(size(heard) >= n - 1)"});
      return between(0, 1) == 0 ? text + relation() + other : other + relation() + text;
    }
    case ClaimKind::Predicates:
      text = p + relation();
      return text + (between(0, 2) == 0 ? "(" + p + pick({" * $Q)", " ~> $Q)", ")^omega"}) : predicate(2));
    case ClaimKind::Strategies:
      text = strategy(between(0, 2));
      text += relation();
      return text + strategy(between(0, 2));
    case ClaimKind::Symmetry: return p + pick({" is symmetric", " is totally_symmetric", " is round_symmetric"});
    default:
      text = strategy(between(0, 2));
      return text + (lookahead > 0 ? pick({" is oblivious", " is conservative"}) : " is oblivious");
  }
}

}  // namespace heardof::testing
