// The forms that protocol engineers write, the mistakes that they make, and the words that are names too.
#include <fmt/format.h>

#include "heardof/heardof.hpp"
#include "support/checking.hpp"
#include "support/shell.hpp"

namespace heardof::testing::phrasing {

std::string repeated(const std::string& text, int count) {
  std::string all;
  for (int i = 0; i < count; ++i) all += text;
  return all;
}

std::string warnings_of(const std::string& text) {
  std::string all;
  for (const std::string& warning : check(text, {.processes = 4, .rounds = 1}).warnings) all += warning;
  return all;
}

TEST(Fractions, OneThatIsRoundedBeforeItIsMultipliedIsPointedOut) {
  EXPECT_CONTAINS(warnings_of("wait(2 / 3 * n + 1) valid for crash(3)"), "write 2 * n / 3");
  EXPECT_CONTAINS(warnings_of("wait((n - 1) * (2 / 3)) valid for total"), "write 2 * (n - 1) / 3");
  EXPECT_CONTAINS(warnings_of("const q = 67 / 100 check wait(q * n) valid for total"), "write 67 * n / 100");
  EXPECT_CONTAINS(warnings_of("wait((1 - 1 / 3) * n) valid for total"), "divide last");
  for (const char* exact : {"2 * n / 3", "n / 3 * 2", "4 / 2 * n / 2"})
    EXPECT_EQ(warnings_of(fmt::format("wait({}) valid for total", exact)), "") << exact;
}

TEST(Mistakes, EachGetsTheFormThatWasMeant) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"wait(0.67 * n) valid for total", "67 * n / 100"},
      {"wait(ceil(2 * n / 3)) valid for total", "(2 * n + 2) / 3"},
      {"wait(floor(n / 2)) valid for total", "write n / 2"},
      {"when(heard >= 3) valid for total", "size(heard) >= 3"},
      {"when(2 < heard) valid for total", "2 < size(heard)"},
      {"when(len(heard) >= 3) valid for total", "size(heard)"},
      {"when({1} in heard) valid for total", "{1} <= heard"},
      {"wait(3) valid for crash({4})", "product(all - {4} <= heard)"},
      {"wait({1, 2}) valid for total", "when({1, 2} <= heard)"},
      {"wait(size(heard) > 1) valid for total", "when(size(heard) > 1)"},
      {"when(2) valid for total", "wait(2)"},
      {"wait(3) and when(1 in heard) valid for total", "'&'"},
      {"(wait(3) and when(1 in heard)) valid for total", "'&'"},
      {"strategy f = wait(3) or wait(2) check f valid for total", "'|'"},
      {"wait(3) valid for crash(1) or loss(1)", "'|'"},
      {"wait(3) valid for crash(1) & loss(1)", "does not apply to a predicate"},
      {"when(size({p in heard: p > 1}) > 0) valid for total", "'where'"},
      {"when(min(heard) == 1) valid for total", "min of an empty set"},
      {"wait(if r > 1 2 else 3) valid for total", "expected 'then'"},
      {"(if r > 1 then wait(1) else wait(2)) valid for total", "must be a constant"},
      {"wait(3) valid for total with halt(1)", "did you mean 'halts'"},
      {"wait(3) valid for total with halts(1), halts(1)", "given twice"},
      {"wait(3) valid for total with halts(-1)", "at least 0"},
      {"total <= total with halts(1)", "'with' follows only"},
      {"wait(3) * jump(k: 1 in heard(k)) valid for total", "alone or under '|'"},
      {"ho(jump(k: 1 in heard(k)), total) <= total", "a jump has a meaning only"},
      {"when(heard(r..) != {}) is oblivious", "endless look-ahead has a meaning only"},
      {"wait(1) valid for product(exists k in 1..: k == r)", "belongs in 'when' or 'jump'"},
      {"when(once(r == 1)) valid for total", "an algorithm keeps"}};
  for (const auto& [text, meant] : cases) EXPECT_CONTAINS(error_of(text), meant);
}

TEST(NewWords, EachIsANameWhereItIsDefinedOrBound) {
  for (const char* word : {"if",     "then",  "else",  "min",        "max",   "include",   "parameter",
                           "assume", "jump",  "with",  "progresses", "halts", "algorithm", "var",
                           "round",  "keeps", "under", "any",        "once",  "previous",  "initially"}) {
    for (const char* text :
         {"const {0} = 1 check wait(n - {0}) valid for crash({0})",
          "def {0}(k) = k - 1 check wait({0}(n)) valid for crash({0} (2))",
          "def less({0}) = {0} - 1 check wait(less(n)) valid for crash(1)",
          "{0} valid for crash(1) strategy {0} = wait(n - 1)",
          "predicate {0} = crash(1) check {0}: wait(n - 1) valid for {0} check {0} <= {0}",
          "{0}: wait(n - 1) valid for crash(1)", "when(forall {0} in all: {0} - 1 < n) valid for crash(1)"}) {
      EXPECT_EQ(outcome(fmt::format(fmt::runtime(text), word), 3, 2), "holds") << word << " in " << text;
    }
    EXPECT_TRUE(
        check(fmt::format("wait({}) valid for total", word), {.processes = 3, .rounds = 1, .constants = {{word, "3"}}})
            .checks[0]
            .ok);
  }
}

TEST(Conditionals, OnlyTheChosenBranchIsEvaluated) {
  EXPECT_EQ(outcome("wait(if n > 3 then [1, 1, 1, 4][n] else n - 1) valid for crash(1)", 3, 2), "holds");
  EXPECT_EQ(outcome("when((if heard == {} then 0 else min(heard)) <= 2) valid for crash(1)", 3, 2), "holds");
  EXPECT_EQ(outcome("wait(if r == 1 then 1 else if r == 2 then 2 else 3) valid for crash(1)", 3, 4), "fails 3");
  EXPECT_EQ(outcome("wait(n) valid for (if n > 5 then crash(n - 5) else total)", 3, 2), "holds");
}

TEST(WellFormedness, ItSeesTheUnionsAroundATermAndEveryReceiver) {
  EXPECT_CONTAINS(
      error_of("wait(n) valid for union(X <= {1} where size(X) == 1: product(self in X and heard == all))", 2),
      "allows nothing");
  EXPECT_CONTAINS(
      error_of("wait(n) valid for union(X <= all where 1 in X: product(heard == all and 1 / size({self} & X) > 0))", 2),
      "division by zero");
  EXPECT_CONTAINS(error_of("when(exists p in all: p == self or 1 / size(heard) >= 0) valid for total", 2),
                  "division by zero");
}

TEST(WellFormedness, ALemmaForAllRoundsHidesNoFaultOfALateRound) {
  for (const char* text : {"wait(2) | when(r < 20 or 1 / 0 == 1)^omega valid for crash(1)",
                           "when(min({x in all where x > r - 10}) >= 1) is conservative",
                           "when([1, 1, 1, 1, 1, 1][r] == 1) is conservative"})
    EXPECT_THROW(outcome(text, 3, all_rounds), InputError) << text;
}

TEST(WellFormedness, AMistakeInAnUnusedDefinitionIsReportedForAllSizesToo) {
  EXPECT_THROW(outcome("const x = 1 + true check total <= total", all_processes, 1), InputError);
}

TEST(WellFormedness, RewritingRefusesNothingThatIsLegal) {
  for (const char* faults : {"product(self in heard)", "every_round(forall p in all: size(heard_by(p)) >= 2)"})
    EXPECT_EQ(outcome(fmt::format("minimal_oblivious(ho(minimal_conservative({0}), {0})) <= wait(1)", faults), 3, 2),
              "holds");
}

TEST(Limits, InputExactlyAtALimitIsAcceptedAndOneMoreIsNot) {
  for (const int more : {0, 1}) {
    const std::vector<std::string> texts{
        repeated("(", 199 + more) + "wait(1)" + repeated(")", 199 + more) + " valid for total",
        "wait(" + repeated("(1 * ", 199 + more) + "1" + repeated(")", 200 + more) + " valid for total",
        "wait(r" + repeated(" - 1", 1000 + more) + ") valid for total",
        "when(" + repeated("not ", 1000 + more) + "true) valid for total",
        "when(" + repeated("true implies ", 1000 + more) + "true) valid for total",
        "wait(1)" + repeated(" | wait(1)", 1000 + more) + " valid for total"};
    for (const std::string& text : texts)
      EXPECT_EQ(contains(error_of(text), "limit"), more == 1) << text.substr(0, 40) << error_of(text);
  }
}

TEST(Limits, AUnionWithTooManyInstancesIsProvedOrRefused) {
  const std::string staggered = "union(i in 1.., j in 1.. where i != j: crash_at(i) * crash_at(j))";
  EXPECT_EQ(outcome(staggered + " <= crash(1) ~> crash(2)", 3, 1000), "holds");
  EXPECT_EQ(outcome(staggered + " <= crash(1)", 3, 1000), "fails 2");
  EXPECT_CONTAINS(error_of(staggered + " <= crash_at(1) * crash(1) | union(i in 2..: crash_at(i)) * crash(1)", 3, 1000),
                  "instances");
}

class Includes : public InShell {};

TEST_F(Includes, TheyBringDefinitionsButNeitherChecksNorSizes) {
  run("mkdir lib");
  write("lib/base.ho", "const F = 1 const unused = 2");
  write("lib/faults.ho", "include \"base.ho\" processes 9 predicate faults = crash(F) check wait(n) valid for faults");
  write("main.ho",
        "include \"lib/faults.ho\" include \"lib/base.ho\" processes 3 rounds 2 check not wait(n) valid for faults");
  const Finished done =
      run("heardof check main.ho --format json -o saved.json && rm -r lib && heardof replay saved.json");
  EXPECT_EQ(done.status, 0) << done.err;
  EXPECT_CONTAINS(done.out, "fails for n = 3 in round 1, as expected");
  EXPECT_FALSE(contains(done.err, "warning"));
}

TEST_F(Includes, ACycleOrAMissingFileIsAnErrorAtItsPlace) {
  write("a.ho", "include \"b.ho\" check total <= total");
  write("b.ho", "\ninclude \"./a.ho\"");
  Finished done = run("heardof check -n 2 -r 1 a.ho");
  EXPECT_EQ(done.status, 2);
  EXPECT_CONTAINS(done.err, "b.ho:2:9: error: these includes form a cycle");
  done = run("rm b.ho; heardof check -n 2 -r 1 a.ho");
  EXPECT_EQ(done.status, 2);
  EXPECT_CONTAINS(done.err, "a.ho:1:9: error: cannot read b.ho");
}

}  // namespace heardof::testing::phrasing
