// Claims whose verdict or error hangs on a rare form: variables that coincide, constant sets, filters on parameters,
// the last row of a window, and errors in late rounds.
#include <gtest/gtest.h>

#include "analysis/total_collection.hpp"
#include "driver/every_n/confirm.hpp"
#include "heardof/heardof.hpp"
#include "semantics/rule.hpp"
#include "support/checking.hpp"
#include "support/shell.hpp"
#include "support/tables.hpp"

namespace heardof::testing {
namespace {

std::string condition_of(const std::string& text) { return resilience(text).at(0).condition.value_or("none"); }

TEST(RareForms, EveryRowOfTheirTableHasItsVerdictOrError) {
  for (const Techniques techniques : {Techniques(), Techniques::none()}) {
    for (const TableRow& row : verdict_table("rare_forms")) {
      if (row.outcome == "error") {
        EXPECT_THROW(outcome(row.text, row.processes, row.rounds, {techniques}), InputError) << row.name;
      } else {
        EXPECT_EQ(outcome(row.text, row.processes, row.rounds, {techniques}), row.outcome) << row.name;
      }
    }
  }
}

TEST(RareForms, ALassoNeedsACollectionThatSwitches) {
  const Term switching = predicate_of("total ~> product(heard == {1})", 3);
  EXPECT_TRUE(contains_total(switching, 3));
  EXPECT_FALSE(contains_total_for_ever(switching, 3));
  const std::string claim =
      "when(self != 3 or exists k in r + 1..: 1 in heard(k) and 2 not in heard(k)) "
      "valid for (total ~> product(heard == {1})) * total";
  EXPECT_NE(outcome(claim, 3, 1, {.depth = 1}), "fails 1");
}

TEST(RareForms, ARuleIsEndlessEvenIfNoInstanceOfItsUnionIs) {
  EXPECT_EQ(outcome("union(X <= {1} where size(X) > 1: when(1 in heard(r..))) | when(self == 1 or 1 in heard(r + 1)) "
                    "valid for crash_at(3)",
                    2, 2),
            "fails 2");
}

TEST(RareForms, ReplayFollowsAnEndlessRangeAsFarAsTheStateAsksFor) {
  const auto may_move = [](const std::string& strategy) {
    Definitions definitions(2, nullptr);
    State state{Process(), 1, Collection(1, 3, {})};
    state.heard(3) = ProcessSet::all(2);
    const Term term = std::get<Deployment>(statement_of(strategy + " progresses for total", 2)).strategy;
    return Rule(term, 2).may_move(state, definitions);
  };
  EXPECT_TRUE(may_move("jump(k: k > r + 1 and r - k in {-500, -1})"));
  EXPECT_TRUE(may_move("when(exists k in r..: 1 in heard(k - 70))"));
  EXPECT_TRUE(may_move("when(exists k in r..: k % 97 == 0 and (k / 2) % 5 == 2)"));
  EXPECT_TRUE(may_move("when(exists k in r..: exists j in 40..: j + 9 < k and heard(j..) == {})"));
  EXPECT_FALSE(may_move("when(exists k in r..: forall j in k..: 1 in heard(j..))"));
  EXPECT_FALSE(may_move("when(forall k in r..: forall j in 1..k: k - j != 33)"));
}

TEST(RareForms, AFilterOnAParameterLeavesItsPartOut) {
  // The order of the conjuncts follows the solver's models.
  const std::string found =
      condition_of("parameter F check union(k in 0..2 where k <= F: ho(wait(2), crash(k))) <= product(true)");
  EXPECT_TRUE(found == "n >= 2 and (n >= 3 or F == 0) and (n >= 4 or F <= 1)" ||
              found == "n >= 2 and (n >= 4 or F <= 1) and (n >= 3 or F == 0)")
      << found;
  EXPECT_EQ(condition_of("parameter F check union(k in 0..1 where k <= F: ho(wait(n), crash(k))) <= product(true)"),
            "F == 0");
  EXPECT_EQ(condition_of("parameter F check wait(n - F) valid for union(k in 0..2 where k <= F: crash(F - k))"),
            "true");
}

TEST(RareForms, AnErrorInALateRoundIsFound) {
  const std::string shielded = "when((r <= 9 and r == r * 1152921504606846975) or heard == all) valid for total";
  EXPECT_THROW(outcome(shielded, 2, all_rounds, {.encoding = "counting"}), InputError);
  EXPECT_CONTAINS(error_of("when(r + 10 / (r % 50) > 0) valid for total", 2, 60), "division by zero, in round 50");
  const std::string sliding = "when(exists k in r..: (r * 100000000000000000) % 2 == 0) valid for total";
  EXPECT_CONTAINS(error_of(sliding, 2, 100), "integer overflow");
  EXPECT_EQ(outcome("when(r * 461168601842738790 > 0) valid for total", 2, 20), "holds");
  EXPECT_THROW(outcome("when(r * 100000000000000 > 0) valid for total", 2, all_rounds), InputError);
  EXPECT_THROW(outcome("when(10 / (r - 3000) < 99) valid for total", 2, all_rounds), InputError);
  EXPECT_EQ(outcome("when(exists k in r..: (r * 100000000000000) % 2 == 0) valid for total", 2, all_rounds), "unknown");
  EXPECT_THROW(outcome("total <= union(i in 1..: product(r == i or r * 461168601842738790 % 2 == 0))", 2, 30),
               InputError);
}

TEST(RareForms, AnOverflowThatNoStateReachesIsNoError) {
  EXPECT_EQ(
      outcome("when((exists p in heard: p in heard or r * 461168601842738790 > 0) or heard == {}) valid for total", 2,
              30),
      "holds");
}

TEST(RareForms, CountingDoesNotHideAnOverflow) {
  for (const char* text : {"when(size(heard) * 4611686018427387904 >= 0) valid for total",
                           "when(r * 461168601842738790 > 0) valid for total"})
    EXPECT_THROW(outcome(text, 3, 30, {.encoding = "counting"}), InputError) << text;
}

TEST(RareForms, ResilienceFindsTheErrorOfAnInstanceBehindValuesThatAreNone) {
  EXPECT_THROW(resilience("parameter F assume F * F > 0 check wait(n - 1) valid for crash(F - 2)"), SpecificationError);
  EXPECT_EQ(condition_of("parameter F assume F * F == 2 check wait(n - 1) valid for crash(F)"), "none");
}

TEST(RareForms, EachRefusalOfAnEndlessRangeNamesItsCause) {
  const std::vector<std::pair<std::string, std::string>> refusals{
      {"exists k in r..: k > 300000", "past the limit of 200000"},
      {"exists k in r..: k * 200000 > 3", "multiplied by a number that is past the limit"},
      {"exists k in r..: k % 5000 == 0", "past the limit of 4096"},
      {"exists k in r..: exists j in r..: k + j == 7", "the difference of two"},
      {"exists k in r..: 1 in heard(2 * k)", "no multiple or sum"},
      {"exists k in r..: sum(j in 1..k: size(heard(j))) > 3", "a sum or a set over rounds"},
      {"exists a in r.., b in r.., c in r.., d in r.., e in r.., f in r..: 1 in heard(f)",
       "nested past the limit of 5"},
      {"exists k in r..: max(k, 3) == 4", "may only be shifted"}};
  for (const auto& [condition, cause] : refusals)
    EXPECT_CONTAINS(error_of("when(" + condition + ") progresses for total"), cause);
}

TEST(Confirmation, AVerdictThatTheLeastInstancesContradictIsAnInternalError) {
  const Check check = check_of("parameter F assume F < n check wait(n - 1) valid for crash(F)", all_processes);
  const Family& family = std::get<Family>(check.content);
  Session session;
  const Sizes sizes = sizes_of(family, session);
  std::optional<Uncountable> nonlinear;
  const z3::expr domain = domain_of(family, sizes, nonlinear);
  const Context context{session, 1, {}, nullptr};
  EXPECT_THROW(confirm(family, sizes, domain, Verdict::Holds, all_rounds, context, unlimited), InternalError);
  const std::vector<Instance> expected{{1, 0}, {2, 0}, {2, 1}, {3, 0}, {3, 1}, {4, 0}, {4, 1}};
  EXPECT_EQ(confirm(family, sizes, domain && sizes.values[1] <= 1, Verdict::Holds, all_rounds, context, unlimited),
            expected);
}

class Deriving : public InShell {};

TEST_F(Deriving, ABoundWithARemainderOfTheQuorumIsNoThreshold) {
  const Finished done = run("heardof derive -n all -e 'product((n - size(heard)) % 2 == 0) | total'");
  EXPECT_EQ(done.status, 3);
  EXPECT_CONTAINS(done.err, "no closed form");
}

}  // namespace
}  // namespace heardof::testing
