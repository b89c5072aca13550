#include "support/family_generator.hpp"

#include <map>

namespace heardof::testing {
namespace {

// Each $x stands for a template of kind x. A kind in upper case has operations, and falls back on its lower case.
const std::map<char, std::vector<std::string_view>>& family_grammar() {
  static const std::map<char, std::vector<std::string_view>> grammar{
      {'a', {"true", "true", "F < n", "2 * F < n", "3 * F < n and K <= F", "n >= 3", "F + K < n", "K == (n - 1) / 3"}},
      {'c', {"F", "F", "F", "K", "1", "0", "F + K", "n / 3", "min(F, 2)", "2", "F - K"}},
      {'t',
       {"n - F", "n - F", "n - K", "n - F - K", "n - 2 * F", "n - 1", "n / 2 + 1", "2 * F + 1", "K", "n",
        "(2 * n + 2) / 3", "max(n - F, K)", "0", "n - F + 1"}},
      {'u', {"n - F", "n - K", "n - 1", "n / 2 + 1", "min(n, K)", "n - F - K"}},
      {'k', {"1", "1", "2", "3", "self", "n", "r % 2 + 1", "r % n + 1", "self - 1", "F"}},
      {'w',
       {"size(heard) >= $t",
        "size(heard & heard(r - 1)) >= $t",
        "size(heard) >= $t and heard <= heard(r - 1)",
        "$k in heard or size(heard) >= $t",
        "size(heard - {$k}) >= $t - 1",
        "size(heard) == $t or heard == all",
        "size(heard) >= (if r % 2 == 0 then $t else $t)",
        "heard == all or (r >= 2 and size(heard) >= $t)",
        "size(heard(r - 2 .. r)) >= $t",
        "size({p in heard where p != $k or p in heard(r - 1)}) >= $t",
        "size(heard & (1 .. 2 * F + 1)) >= F + 1",
        "exists p in heard: p <= F + 1",
        "sum(i in 1..r: n - size(heard(i))) <= $c",
        "size(heard | heard(r - 1)) >= $t",
        "3 * size(heard) > 2 * n",
        "forall i in 1..r: size(heard(i) & heard(i - 1)) >= $t",
        "sum(i in 1..r: size(all - heard(i))) <= F + K",
        "forall i in r - 1 .. r: size(heard(i)) >= $t",
        "sum(p in heard: if p == 1 then 2 else 1) >= $t",
        "size(heard) >= $t or size(heard(r + 1)) > F"}},
      {'f',
       {"wait($t)", "wait($t)", "when($w)", "when($w)", "when($w)", "minimal_oblivious($P)",
        "minimal_conservative($P)"}},
      {'F',
       {"$f", "$f", "$f", "($F | $F)", "($f * $f)", "($F & $F)", "($f ~> $f)", "($f)^omega", "(wait(n - 1))^F",
        "($f)^K"}},
      {'e',
       {"forall p in all: forall q in all: size(heard_by(p) & heard_by(q)) >= $u",
        "forall p in all: size(heard_by(p)) >= $u",
        "forall p in all: heard_by(p) == heard_by(1) and size(heard_by(p)) >= $u",
        "exists p in all: heard_by(p) == all", "forall p in all: p in heard_by(p)",
        "exists k in all: forall p in all: k in heard_by(p)",
        "forall p in all: forall q in all: p == q or size(heard_by(p) & heard_by(q)) > F", "size(heard_by(2)) >= $u"}},
      {'l',
       {"product(size(heard) >= $u)", "product(size(heard) >= $t)", "product(heard == all - {$k})",
        "product(heard == all or (r == 2 and size(heard) >= $t))", "product(size(heard) >= $u and self in heard)",
        "every_round($e)", "every_round($e)"}},
      {'p',
       {"crash($c)", "crash($c)", "crash($c)", "crash($c)", "loss($c)", "loss($c)", "total", "crash_at(2)",
        "crash_at(1)^F", "$l", "$l", "union(B <= all where size(B) <= $c: product(all - B <= heard))",
        "union(i in 2..: crash_at(i)^K)", "union(B <= all where size(B) == F: product(heard == all - B))"}},
      {'P',
       {"$p", "$p", "$p", "($P | $P)", "($p * $p)", "($P ~> $p)", "($P)^omega", "(crash(1) ~> total)^F", "($p)^K"}},
      {'C',
       {"$F valid for $P", "$F valid for $P", "$F valid for $P", "$F valid for $P", "$P <= $l", "$P <= $P", "$f == $f",
        "$F <= $F", "ho($f, $p) <= $l", "ho(wait($u), $P) == $l", "$f dominates $f for $p", "$F is oblivious",
        "$P is round_symmetric"}}};
  return grammar;
}

}  // namespace

std::string FamilyGenerator::expand(char kind, int depth) {
  constexpr int deepest = 3;
  if (depth >= deepest && (kind == 'F' || kind == 'P')) kind = kind == 'F' ? 'f' : 'p';
  const std::vector<std::string_view>& templates = family_grammar().at(kind);
  const std::string_view chosen = templates[random_() % templates.size()];
  std::string text;
  for (std::size_t i = 0; i < chosen.size(); ++i) {
    if (chosen[i] != '$') {
      text += chosen[i];
    } else {
      const bool number = std::string_view("ctuk").find(chosen[++i]) != std::string_view::npos;
      text += number ? "(" + expand(chosen[i], depth) + ")" : expand(chosen[i], depth + 1);
    }
  }
  return text;
}

std::string FamilyGenerator::specification() {
  const std::string assumption = expand('a', 0);
  return "parameter F parameter K assume F >= 0 and K >= 0 and " + assumption + " check " + expand('C', 0);
}

}  // namespace heardof::testing
