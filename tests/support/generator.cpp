#include "support/generator.hpp"

#include <fmt/format.h>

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
    case 'p': return std::to_string(written(between(1, n)));
    case 'o': return std::to_string(written(1));
    case 'k': return std::to_string(between(1, latest));
    case 'm': return std::to_string(between(2, longest));
    case 'c': return std::to_string(between(0, most_faults));
    case 'L': return std::to_string(between(0, 3) == 0 ? 1 : lookahead);
    case 'E': return spelling.last_instance == 0 ? "" : std::to_string(spelling.last_instance);
    case 'X': return chosen_;
    case 'A':
    case 'R': {
      // A union over sets of processes, or of rounds.
      std::vector<int> universe;
      for (int p = 1; p <= std::min(n, 3) && kind == 'A'; ++p) {
        if (universe.empty() || between(0, 2) > 0) universe.push_back(written(p));
      }
      if (kind == 'R') universe = {between(1, latest), latest + 1};
      return chosen_among(universe);
    }
    case 'W': {
      std::vector<std::string> weights;
      for (int p = 1; p <= n; ++p) weights.push_back(std::to_string(between(1, 2)));
      return array(weights, std::vector<std::string>(between(0, 2), "7"));
    }
    case 'T':
      return array(std::vector<std::string>(n, pick({"true", "false"})),
                   {pick({"$p in heard", "self == $p", "heard == all"})});
    case 'B': return condition(depth - 1);
    case 'N':
      if (depth <= 1) return pick({"$c", "r", "self", "size(heard)", "size(heard(r - 1))", "-$p"});
      return pick({"($N + $N)", "($N - $N)", "($N * $N)", "($N / $m)", "($N % $m)", "size($S)", "sum(x in $S: x * $N)",
                   "($N / (1 + size($S)))", "($N % -$m)", "[3, 1, 4][$N % 3 + 1]"},
                  depth - 1,
                  {"(if $B then $N else $N)", "min($N, $N)", "max($S | {$N})", "min({$p} | $S)", "$N; (@ * @ - @)",
                   "sum(x in $S where x > $N: x)", "size({i in r - 1..r where $p in heard(i)})", "$W[self]"});
    default:
      if (depth <= 1) return pick({"heard", "heard", "heard(r - 1)", "all", "{self}", "{$p}", "{}"});
      return pick({"($S & $S)", "($S | $S)", "($S - $S)", "{$N, $N}", "(($N % 5)..($N % 5))", "heard(r - size($S) % 2)",
                   "[{1}, all][$N % 2 + 1]"},
                  depth - 1,
                  {"(if $B then $S else $S)", "{x in $S where x in $S}", "{x in $S where x <= $N}", "heard(r - 1..r)",
                   "{x in all where x == self or $B}", "$S; (@ - (@ & $S))"});
  }
}

std::string Generator::array(const std::vector<std::string>& by_process, const std::vector<std::string>& past_n) const {
  std::vector<std::string> entries(n);
  for (int p = 1; p <= n; ++p) entries[written(p) - 1] = by_process[p - 1];
  entries.insert(entries.end(), past_n.begin(), past_n.end());
  return fmt::format("[{}]", fmt::join(entries, ", "));
}

std::string Generator::chosen_among(const std::vector<int>& universe) {
  chosen_ = "X";
  if (spelling.last_instance == 0) return fmt::format("X <= {{{}}}", fmt::join(universe, ", "));
  std::vector<std::string> subsets;
  for (unsigned pattern = 0; pattern < 1U << universe.size(); ++pattern) {
    std::vector<int> members;
    for (std::size_t i = 0; i < universe.size(); ++i) {
      if ((pattern >> i & 1U) != 0) members.push_back(universe[i]);
    }
    subsets.push_back(fmt::format("{{{}}}", fmt::join(members, ", ")));
  }
  chosen_ = fmt::format("[{}][X]", fmt::join(subsets, ", "));
  return fmt::format("X in 1..{}", subsets.size());
}

std::string Generator::fill(std::string_view text, int depth) {
  std::string shared;
  if (const std::size_t end = text.find("; "); end != std::string_view::npos) {
    shared = "(" + fill(text.substr(0, end), depth) + ")";
    text.remove_prefix(end + 2);
    if (spelling.definitions) {
      definitions_.push_back(fmt::format(" def d{} = {}", definitions_.size(), shared));
      shared = fmt::format("d{}", definitions_.size() - 1);
    }
  }
  std::string filled;
  for (std::size_t i = 0; i < text.size(); ++i)
    filled += text[i] == '$' ? placeholder(text[++i], depth) : text[i] == '@' ? shared : std::string(1, text[i]);
  return filled;
}

std::string Generator::pick(const Templates& templates, int depth, const Templates& more) {
  while (true) {
    const Templates& list = whole_language && !more.empty() && between(0, 1) == 0 ? more : templates;
    std::string_view chosen = list[between(0, static_cast<int>(list.size()) - 1)];
    if ((chosen.starts_with('!') && names_only) || (chosen.starts_with('?') && !mistakes)) continue;
    if (chosen.starts_with('!') || chosen.starts_with('?')) chosen.remove_prefix(1);
    const std::string outer = chosen_;
    std::string text = fill(chosen, depth);
    chosen_ = outer;
    return text;
  }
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
    return pick({"($P | $P)", "($P * $P)", "($P ~> $P)", "($P)^omega", "($P * $P)", "($P ~> $P)", "($P)^2"}, depth,
                {"$P; (@ * (@ ~> $P))", "($P | $P)", "($P * $P)", "($P ~> $P)", "($P)^omega",
                 "union(j in 1..2: crash_at(j + $c) * $P)", "union(g in 1..$E: crash_at(g) ~> $Q)",
                 "union($A where size($X) <= 1: product(all - $X <= heard) ~> $Q)", "(if n > 2 then $P else $P)"});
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
       "!product(heard == all - {r % n + 1})",
       "product(size(heard) >= n - 1)",
       "product(size(heard) == n - 1)",
       "product(heard == all or (r == $k and size(heard) >= n - 1))",
       "product(heard == all or (r % $m == 0 and heard == all - {$p}))",
       "product(heard == all or (self == $p and heard == all - {$p}))",
       "product(heard == all or (self in heard and size(heard) == n - 1))",
       "every_round(forall p in all: heard_by(p) == heard_by($o) and size(heard_by(p)) >= n - 1)",
       "every_round(forall p in all: forall q in all: heard_by(p) == heard_by(q) and size(heard_by(q)) >= n - 1)",
       "every_round(sum(p in all: n - size(heard_by(p))) <= 1)",
       "union(i in $k..$E: crash_at(i))",
       "union(i in 1..$E where i % $m == 0: crash_at(i))",
       "union(g in 1..$E: product(heard == all or (r < g and heard == all - {$p})))",
       "union(bad <= all where size(bad) <= 1: product(heard == all - bad))",
       "!union(bad <= all where sum(p in bad: p) <= $p: product(all - bad <= heard))"},
      0,
      {"union(i in 1..$E: crash_at(i % $m + $k))",
       "union(i in 1..$E: crash_at(i + $k))",
       "union(i in 0..$E where i > $k or i == 1: crash_at(i))",
       "union(i in 1..$E: product(heard == all or (r == i % $m + $k and heard == all - {$p})))",
       "union(i in 1..$E: product(heard == all or (r + i % 2 >= $k and size(heard) >= n - 1)))",
       "union(i in 1..$E: product(heard == all or (r in i..i + $c and i >= $k and size(heard) >= n - 1)))",
       "union(i in 1..$E: product(heard == all or ((r + i) % $m == 0 and heard == all - {self})))",
       "union($R: product(heard == all or (r in $X and size(heard) >= n - 1)))",
       "union($R where size($X) == 1: product(heard == all or (r == min($X | {99}) and heard == all - {$p})))",
       "union($A where size($X) == 1: product(heard == all or (self in $X and size(heard) == n - 1)))",
       "union($A where $p not in $X: product(all - $X <= heard and size(heard) >= n - 1))",
       "union($A: every_round(forall p in all: heard_by(p) == all - $X))",
       "?union($A where size($X) == 1: product(self in $X and heard == all))",
       "?union($A where size($X) == 1: product(heard == all and 1 / size({self} & $X) == 1))",
       "?product(heard == all and (exists p in all: p == self or 1 / 0 == 0))",
       "?product(heard == all and r != $k)",
       "product(sum(p in all - heard: $W[p]) <= 1)",
       "product(size(heard) >= (if r % $m == 1 then n - 1 else n))",
       "product(heard == all or (r > $k and size({p in heard where p != self}) == n - 1))",
       "!product(heard == all or (self <= 2 and heard == all - {[2, 1][self]}))",
       "!product(heard != {} and min(heard) == 1 and size(heard) >= n - 1)",
       "every_round(exists k in all: forall p in all: all - {k} <= heard_by(p))",
       "every_round(forall p in all: heard_by(p) == all - {p})",
       "every_round(size({p in all where heard_by(p) != all}) <= 1 and (r >= $k or heard_by($p) == all))",
       "every_round(forall p in 0..n: p == 0 or size(heard_by(p)) >= n - 1)"});
}

std::string Generator::strategy(int depth) {
  if (depth > 0)
    return pick({"($F | $F)", "($F * $F)", "($F ~> $F)", "($F)^omega"}, depth,
                {"($F & $F)", "($F & $F)", "$F; (@ * @)", "$F; (@ ~> (@ | $F))",
                 "$F * $F; ((@ ~> when(r == 1)) & (@ ~> when(r == 2)))", "($F * minimal_conservative(total))", "($F)^2",
                 "($F * ($F)^0)"});
  if (lookahead > 0 && between(0, 2) > 0) {
    return pick({"when(heard == all or (size(heard) == n - 1 and size(heard(r + $L)) >= n - 1))",
                 "when(self == $p or size(heard) == n or size(heard(r + $L)) >= 1)",
                 "when(self == $o or $o in heard(r + $L))", "!when(self == 1 or self - 1 in heard(r + $L) | heard)",
                 "when(size(heard) >= n - 1 and size(heard(r + $L)) == 0)",
                 "when(size(heard) >= n - 1 or size(heard(r + $L)) >= 1)",
                 "when(size(heard | heard(r + $L)) >= n - $c and heard(r - 1) == all)",
                 "when(heard == all or size(heard(r + $L)) == 1)"},
                0,
                {"when($p in heard(r + $L))", "when(size(heard(r..r + $L)) >= n - $c)", "when(heard(r + $L) == {})",
                 "union($A where size($X) == 1: when($X <= heard | heard(r + $L)))",
                 "when(heard == all or (if r % $m == 0 then heard(r + $L) else heard) != {})"});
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
               "minimal_conservative($Q)"},
              0,
              {"sum(i in 1..r: n - size(heard(i))); when(@ <= $k or @ == $c)",
               "sum(i in 1..r: n - size(heard(i))); when(@ == $c or (@ <= $k and size(heard) >= n - 1))",
               "exists i in 1..r - 1: heard(i) != all; when((@ and size(heard) >= n - 1) or (not @ and heard != {}))",
               "when(sum(i in 1..r: 1) != $k and size(heard) >= n - 1)",
               "when(sum(i in 2..r - 1: size(all - heard(i) - {$p})) <= $k)",
               "when(forall p in 1..n + 1: $T[p] or p in heard)",
               "when(exists p in 1..n + 1: $T[p] and (p in heard or p not in all))",
               "when(sum(p in all - heard: $W[p]) <= 1)",
               "when(size(heard) >= (if r % $m == 1 then n - 1 else n))",
               "wait(min(n - 1, max(r - $k, 1)))",
               "!when(heard != {} and max(heard) >= n - 1)",
               "when(size({p in heard where p in heard(r - 1)}) >= n - 1)",
               "when(size(heard(r - 2..r)) == n or r >= $k)",
               "when(size(heard(1..r - 1)) == n or size(heard) >= n - 1 and r == 1)",
               "when(size({i in r - 2..r where heard(i) != all}) <= 2)",
               "union($R: minimal_oblivious(product(heard == all or (r in $X and size(heard) >= n - 1))))",
               "union($R where size($X) == 1: when(heard == all or (r not in $X and size(heard) >= n - 1)))",
               "union($A where size($X) == 1: minimal_conservative(product(all - $X <= heard)))",
               "union(i in 1..$E: when(heard == all or (r >= i % $m + $k and size(heard) >= n - 1)))",
               "union(i in 1..$E: minimal_conservative(crash_at(i)))",
               "minimal_oblivious(ho(wait(n) | when($p in heard), total))",
               "minimal_oblivious($Q)",
               "minimal_conservative($Q)",
               "?when(exists p in all: p == self or 1 / size(heard) >= 0)",
               "?when(min(heard) in all)"});
}

// Most random strategies stall at once, which would leave heard-of predicates untested.
std::string Generator::likely_valid(const std::string& predicate) {
  const std::string minimal =
      pick({"minimal_conservative(", "minimal_conservative(", "minimal_oblivious("}) + predicate + ")";
  if (lookahead == 0 && between(0, 3) == 0) return between(0, 2) == 0 ? strategy(1) : minimal;
  return "(" + minimal + pick({" | $F", " | $F", " ~> $F", " * $F"}, 2) + ")";
}

std::string Generator::claim(ClaimKind kind) {
  definitions_.clear();
  const std::string text = bare_claim(kind);
  return fmt::format("{}{}", text, fmt::join(definitions_, ""));
}

std::string Generator::bare_claim(ClaimKind kind) {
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
      // Sides that share their parts are the ones that the composition rules take.
      if (whole_language && between(0, 3) == 0)
        return pick({"$F; @ * @ * minimal_conservative($Q) <= @ * @", "$F; @ * $F <= @ * $F * $F", "$F; @ <= @ * $F",
                     "$F; (@ & $F) * @ <= @^2", "$F; @ ~> $F <= (@ | $F)^omega",
                     "$F; @ * minimal_conservative(total) * @ <= @^2"},
                    1);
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
