#include "support/algorithm_generator.hpp"

#include <map>

#include <array>

namespace heardof::testing {
namespace {

const std::map<char, std::vector<std::string_view>>& algorithm_templates() {
  static const std::map<char, std::vector<std::string_view>> all{
      {'s',
       {"x := $v",
        "x := $v",
        "flag := $c",
        "flag := true",
        "x := any($S | {x})",
        "x := any({$v, $v})",
        "if $c { $s }",
        "if $c { $s $s }",
        "if $c { $s } else { $s }",
        "if $c { $s } else if $c { x := $v }",
        "if $S != {} { flag := not flag }",
        "if offered != {} { x := any(offered) }",
        "?x := any($S)",
        "?x := x + 1",
        "?x := size($H)",
        "+t := r",
        "+if $c { t := (r + 1) / 2 }",
        "+if $c { t := (r + 1) / 2 }",
        "+t := t + x",
        "+t := x - t",
        "+t := any({0, t * 2})",
        "+t := r % 2",
        "+t := size($H)",
        "+t := sum(q in heard: x[q])",
        "+if 1 in heard { t := max(t, t[1]) }"}},
      {'c',
       {"flag",
        "not flag",
        "x == $v",
        "x <= $v",
        "size($H) >= $k",
        "size($H) >= $k",
        "2 * size($H) > n",
        "size($H) == $k",
        "size($H) < size($H)",
        "self in $H",
        "$p in $H",
        "self == $p",
        "$H == all",
        "$H <= $H",
        "$H == {}",
        "r == 2",
        "r % 2 == 0",
        "r >= x",
        "size($S) == 1",
        "x in $S",
        "x in 2..$v",
        "(forall q in heard: x[q] == x)",
        "(exists q in $H: flag[q])",
        "(1 in heard and x[1] <= x)",
        "(self in heard and x[self] != x)",
        "(leader in heard and flag[leader])",
        "(x in heard and flag[x])",
        "(exists q in heard: q != self and x[q] == x)",
        "sum(q in heard: x[q]) > $k + 1",
        "size($H) % 2 == 0",
        "(exists q in heard: exists s in heard: q != s and x[q] == x[s])",
        "x * size($H) > n",
        "(forall q in all: q in heard implies x[q] >= x)",
        "($c and $c)",
        "($c or $c)",
        "flag == ($c)",
        "!(exists q in heard: q < self)",
        "?flag[$p]",
        "?(forall q in all: x[q] == 1)",
        "?(exists q in all: q == 1 or flag[q])",
        "?2 / (x - 1) == 1",
        "?(r == 3 and flag[self])",
        "+t > 2",
        "+t == (r + 1) / 2",
        "+(exists q in heard: t[q] > t)",
        "+(forall q in heard: t[q] <= t)",
        "+t % 2 == 0"}},
      {'v',
       {"1", "2", "3", "x", "(x % 3 + 1)", "(4 - x)", "min($S | {x})", "max($S | {1})", "(if $c then $v else $v)",
        "(if heard == {} then x else min(offered))", "[2, 3, 1][x]", "(r % 3 + 1)", "!(self % 2 + 1)", "?min($S)",
        "?x[$p]", "?[1, 2][x]", "+(t % 3 + 1)"}},
      {'S',
       {"offered", "offered", "{v in 1..3 where size({q in heard where x[q] == v}) >= $k}", "(offered - {x})",
        "(offered & (2..3))", "(1..x)", "{v in 1..3 where exists q in heard: flag[q] and x[q] == v}"}},
      {'H',
       {"heard", "heard", "heard", "{q in heard where flag[q]}", "{q in heard where x[q] == x}",
        "{q in heard where x[q] == 2}", "(heard - {self})", "(heard | {self})", "(all - heard)", "(heard - {1})",
        "(heard & (all - {leader}))", "(if flag then heard else all)", "+{q in heard where t[q] == t}"}},
      {'k', {"1", "2", "n - 1", "n", "n / 2 + 1"}},
      {'p', {"1", "2", "leader", "leader"}},
      {'C',
       {"(forall p in all: forall q in all: flag[p] and flag[q] implies x[p] == x[q])",
        "(forall p in all: x[p] != 3)",
        "(exists p in all: not flag[p])",
        "(forall p in all: exists q in all: x[p] == initially(x[q]))",
        "(forall p in all: previous(flag[p]) implies x[p] == previous(x[p]))",
        "(forall p in all: x[p] == x[1])",
        "(forall p in all: x[p] >= previous(previous(x[p])))",
        "size({p in all where flag[p]}) < $k",
        "size({v in 1..3 where exists p in all: x[p] == v}) <= 2",
        "size({p in all where once(flag[p])}) <= 1",
        "previous({p in all where flag[p]}) <= {p in all where flag[p]}",
        "sum(p in all: x[p]) <= 2 * n",
        "(forall p in all: forall q in all: p == q or not (flag[p] and flag[q]))",
        "x[leader] != 2",
        "(forall v in 2..3: once(exists p in all: x[p] == v) implies (exists p in all: x[p] == v))",
        "(r < 3 or $C)",
        "(r < 2 or $C)",
        "(r < 3 or $C)",
        "($C or $C)",
        "($C or $C)",
        "previous($C)",
        "once($C)",
        "($G implies $C)",
        "($G or $C)",
        "(previous(once($G)) implies $C)",
        "(once(previous(once(not $C))) implies $C)",
        "(initially($C) implies $C)",
        "(previous(r) != 2 or $C)",
        "(previous($G) implies $C)",
        "(forall p in all: heard_by(p) == all implies x[p] != 2)",
        "?min({p in all where not flag[p]}) == 1",
        "?(r < 3 or once(1 / (x[1] - 2) < 5))",
        "?flag[x[1]]",
        "+(forall p in all: t[p] < 4)",
        "+(forall p in all: t[p] >= previous(t[p]))"}},
      {'G',
       {"(forall p in all: heard_by(p) == all)", "(forall p in all: heard_by(p) == heard_by(1))",
        "(forall p in all: 2 * size(heard_by(p)) > n)", "(exists k in all: forall p in all: k in heard_by(p))",
        "(forall p in all: forall q in all: heard_by(p) & heard_by(q) != {})",
        "(forall p in all: forall q in all: size(heard_by(p) & heard_by(q)) >= n - 1)",
        "(forall p in all: forall q in all: size(heard_by(p) | heard_by(q)) >= n)",
        "(forall p in all: forall q in all: heard_by(p) <= heard_by(q) or heard_by(q) <= heard_by(p))",
        "(forall k in all: exists p in all: k in heard_by(p))", "(exists p in all: heard_by(p) == all)",
        "(forall p in all: 1 in heard_by(p))", "size(heard_by(1)) >= n - 1"}},
      {'P',
       {"product(true)",
        "total",
        "product(size(heard) >= n - 1)",
        "product(2 * size(heard) > n)",
        "product(self in heard)",
        "product(1 in heard)",
        "product(r == 2 or heard == all)",
        "every_round($G)",
        "every_round($G)",
        "crash(1)",
        "crash(1)",
        "crash(2)",
        "crash_at(2)",
        "loss(1)",
        "crash(1) ~> total",
        "crash(1)^omega",
        "crash_at(2) | loss(1)",
        "crash_at(1) * crash_at(2)",
        "ho(wait(n - 1), crash(1))",
        "!ho(wait(n), crash_at(3))",
        "!ho(when(size(heard) >= n - 1 and heard(r - 1) != {}), loss(1))"}}};
  return all;
}

}  // namespace

std::string AlgorithmGenerator::pick(char kind, int depth) {
  constexpr int mistakes_kept_one_in = 3;
  const std::vector<std::string_view>& templates = algorithm_templates().at(kind);
  while (true) {
    std::string_view text = templates[predicates.between(0, static_cast<int>(templates.size()) - 1)];
    const char mark = text.front();
    if (mark == '?' && predicates.between(1, mistakes_kept_one_in) != 1) continue;
    if ((mark == '!' && any_size) || (mark == '+' && !third_)) continue;
    if (depth < 0 && (text.find(std::string{'$', kind}) != std::string_view::npos ||
                      (kind == 'v' && text.find("$c") != std::string_view::npos)))
      continue;
    if (mark == '?' || mark == '!' || mark == '+') text.remove_prefix(1);
    return fill(text, depth - 1);
  }
}

std::string AlgorithmGenerator::fill(std::string_view text, int depth) {
  std::string filled;
  for (std::size_t i = 0; i < text.size(); ++i)
    filled += text[i] == '$' ? pick(text[++i], depth) : std::string(1, text[i]);
  return filled;
}

std::string AlgorithmGenerator::specification(int n) {
  constexpr std::array firsts{"= 1",
                              "= 1",
                              "= any(1..2)",
                              "= any(1..2)",
                              "",
                              "= self % 2 + 1",
                              "= if self == 1 then 2 else 1",
                              "= any({1, min(self, 3)})"};
  constexpr int without_self = 5;
  predicates.n = n;
  third_ = predicates.between(0, 3) == 0;
  std::string text = "def leader = (r - 1) / 2 % n + 1\nalgorithm a {\n  var x in 1..3 ";
  text += firsts.at(predicates.between(0, (any_size ? without_self : static_cast<int>(firsts.size())) - 1));
  text += third_ ? "\n  var flag = false\n  var t = 0\n" : "\n  var flag = false\n";
  text += "  def offered = {v in 1..3 where exists q in heard: x[q] == v}\n";
  for (int blocks = predicates.between(1, 2); blocks > 0; --blocks)
    text += fill(predicates.between(0, 1) == 0 ? "  round { $s }\n" : "  round { $s $s }\n", 1);
  text += fill("}\ncheck a keeps $C under ", 1);
  return text + (!any_size && predicates.between(0, 5) == 0 ? predicates.predicate(1) : fill("$P", 1));
}

}  // namespace heardof::testing
