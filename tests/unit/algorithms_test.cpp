// Claims about algorithms: known verdicts, errors, evidence, and the edges of each method.
#include <gtest/gtest.h>

#include "engines/evidence/oracle.hpp"
#include "semantics/replay.hpp"
#include "support/tables.hpp"

namespace heardof::testing::algorithms {

std::string known(const std::string& claim) {
  return claim + "\n" + contents(HEARDOF_SOURCE_DIR "/tests/cases/algorithms.ho");
}

std::string small(const std::string& body, const std::string& condition,
                  const std::string& predicate = "product(true)") {
  return "algorithm a { " + body + " }\ncheck a keeps " + condition + " under " + predicate;
}

Decision decision_on(const std::string& text, int n, Round rounds, const How& how = {}) {
  return decided(statement_of(text, n), n, rounds, how);
}

void expect_table(const std::string& name, const How& how) {
  const std::vector<TableRow> rows = verdict_table(name);
  EXPECT_GT(rows.size(), 10U);
  for (const TableRow& row : rows)
    EXPECT_EQ(outcome(row.text, row.processes, row.rounds, how), row.outcome) << row.name;
}

TEST(Algorithms, HaveTheirKnownVerdicts) { expect_table("algorithms", {}); }
TEST(Algorithms, HaveTheirKnownVerdictsWithoutReductions) { expect_table("algorithms", {Techniques::none()}); }
TEST(Algorithms, HaveTheirKnownVerdictsAtScale) { expect_table("algorithms_scale", {}); }

TEST(Algorithms, ReportAFaultWithItsPlaceAndTheRunThatReachesIt) {
  const std::string error = error_of(small("var x in 1..2 = 1 round { if r == 2 { x := x[3] } }", "true", "loss(1)"));
  EXPECT_CONTAINS(error, ":1:58: error: x[3] is read, and process 3 was not heard");
  EXPECT_CONTAINS(error, "before round 1: x = [1, 1, 1]\n  in round 1: everyone hears all");
  EXPECT_CONTAINS(error, " hears {1, 2}; the others hear all");
}

TEST(Algorithms, ReportEachKindOfFault) {
  const std::vector<std::array<std::string, 3>> cases{
      {"var x in 1..2 = 1 round { x := x + 1 }", "true",
       "the value 3, which is outside its domain, at process 1 in round 2"},
      {"var x = 1 round { x := any(heard) }", "true", "any of an empty set"},
      {"var x = 1 round { x := min(heard) }", "true", "min of an empty set"},
      {"var x = 1 round { x := 1 / size(heard) }", "true", "division by zero"},
      {"var x = 3037000500 round { x := x * x }", "true", "integer overflow"},
      {"var x = 1 round { x := x[n + 1] }", "true", "index 4 is outside 1..3"},
      {"var x in 1..2 = self round { }", "true", "outside its domain, at process 3 before round 1"},
      {"var x = any(2..self) round { }", "true", "any of an empty set, at process 1 before round 1"},
      {"var x = 1 round { x := x + 3 }", "x[x[1]] > 0", "index 4 is outside 1..3, after round 1"},
      {"var x = 1 round { }", "r < 2 or once(1 / (r - 1) > 0)", "division by zero, after round 2"}};
  for (const auto& [body, condition, message] : cases) EXPECT_CONTAINS(error_of(small(body, condition)), message);
}

TEST(Algorithms, HaveNoFaultThatNoRunWithinTheBoundReaches) {
  const std::string late = small("var x in 0..20 = 0 round { if heard == all { x := x + 1 } }", "true");
  EXPECT_EQ(outcome(late, 2, 20), "holds");
  EXPECT_CONTAINS(error_of(late, 2, 21), "in round 21 of this run");
  EXPECT_THROW(outcome(late, 2, all_rounds), InputError);
  EXPECT_EQ(outcome(small("var x = 1 round { x := x[self] }", "true", "product(self in heard)"), 7, 3), "holds");
}

TEST(Algorithms, AreNotProvedForAllRoundsUnderAPredicateThatFaultsLate) {
  for (const char* predicate : {"product(r != 90 or min(heard) > 0)", "ho(when(r != 90 or min(heard) > 0), total)"}) {
    EXPECT_THROW(outcome(small("var x = 0 round { }", "x[1] == 0", predicate), 3, all_rounds), InputError);
  }
}

TEST(Algorithms, AreNotProvedPastTheRoundWhoseNumberMakesThemOverflow) {
  const std::string text = small("var x in 0..2 = 0 round { x := r * 200000000000000000 % 3 }", "true");
  EXPECT_EQ(outcome(text, 2, 46), "holds");
  EXPECT_CONTAINS(error_of(text, 2, 47), "integer overflow");
  EXPECT_THROW(outcome(text, 2, all_rounds), InputError);
}

TEST(Algorithms, FailOrStallOrFaultWhicheverComesFirst) {
  const auto first = [](const std::string& condition) {
    return decision_on(small("var x in 0..3 = 0 round { x := r }", condition, "ho(wait(n), crash_at(3))"), 2, 6);
  };
  EXPECT_TRUE(std::holds_alternative<BadRun>(first("r != 2").counterexample.value().evidence));
  EXPECT_TRUE(std::holds_alternative<Stall>(first("r != 3").counterexample.value().evidence));
  EXPECT_EQ(outcome(first("true")), "fails 3");
  EXPECT_CONTAINS(error_of(small("var x in 0..0 = 0 round { x := size(heard) }", "false")), "outside its domain");
}

TEST(Algorithms, RefuseWhatTheirPartsCannotRead) {
  const std::vector<std::array<std::string, 3>> cases{
      {"var x round { }", "true", "error"},
      {"var x = 1", "true", "round"},
      {"var x in {} round { }", "true", "this domain is empty"},
      {"var x = r round { }", "true", "a first value can read only self and constants"},
      {"var x = previous(self) round { }", "true", "belong in the condition"},
      {"var x = 1 round { y := 1 }", "true", "'y'"},
      {"var x = true round { x := any(1..2) }", "true", "this variable is a Boolean"},
      {"var x = 1 round { x := 1 + any(1..2) }", "true", "any(S) stands only"},
      {"var x = 1 round { x := previous(x) }", "true", "belong in the condition"},
      {"var x = 1 round { x := size(heard(1)) }", "true", "the current round only"},
      {"var x = 1 round { x := size(heard_by(1)) }", "true", "use 'heard' here"},
      {"var x = 1 round { }", "x == 1", "say whose"},
      {"var x = 1 round { }", "x[self] == 1", "use heard_by(p)"}};
  for (const auto& [body, condition, message] : cases)
    EXPECT_CONTAINS(error_of(small(body, condition)), message) << body;
}

TEST(Algorithms, ReadTheStartOfTheRoundThroughAnIndexAndTheirOwnChangesWithoutOne) {
  const std::string body = "var x = 1 var y = 0 round { x := x + 1  y := x - x[self] }";
  for (const char* encoding : {"auto", "counting"})
    EXPECT_EQ(outcome(small(body, "forall p in all: y[p] == 1", "total"), 3, 3, {{}, encoding}), "holds");
}

TEST(Algorithms, SeeNothingHeardAndNothingOnceBeforeRoundOne) {
  const std::string start = "initially(r == 0 and heard_by(1) == {} and not once(true) and previous(x[1]) == 5)";
  EXPECT_EQ(outcome(small("var x = 5 round { x := r }", start), 1, 3), "holds");
  EXPECT_EQ(outcome(small("var x = 5 round { x := r }", "previous(previous(x[1])) == 5"), 1, 3), "fails 3");
}

TEST(Algorithms, AreUnknownPastTheLimitOnValues) {
  const Decision decision =
      decision_on(small("var x = 0 round { x := any({10 * x + 1, 10 * x + 2, 10 * x + 3}) }", "true", "total"), 1, 14,
                  {Techniques::none()});
  EXPECT_EQ(outcome(decision), "unknown");
  EXPECT_CONTAINS(decision.reason, "possible values");
  EXPECT_EQ(decision.reached, 9);
}

TEST(Algorithms, AreNotProvedForAllRoundsWhereALateRoundDiffers) {
  for (const char* encoding : {"auto", "counting"}) {
    const How how{{}, encoding};
    EXPECT_EQ(outcome(small("var x = 0 round { if r == 30 { x := 1 } }", "x[1] == 0"), 2, all_rounds, how), "fails 30");
    EXPECT_EQ(outcome(small("var x = 0 round { x := r }", "x[1] < 30"), 2, all_rounds, how), "fails 30");
    EXPECT_EQ(outcome(small("var x = 0 round { }", "previous(previous(r % 9)) != 8"), 2, all_rounds, how), "fails 10");
    EXPECT_EQ(outcome(small("var x in 0..20 = 20 round { }", "r < initially(x[1] - r + 9)"), 2, all_rounds, how),
              "fails 29");
    EXPECT_EQ(outcome(small("var x = 0 round { x := size(heard) / n }", "r > 0 and heard_by(1) == all",
                            "product(r == 12 or heard == all)"),
                      2, all_rounds),
              "fails 12");
  }
}

TEST(Algorithms, AreNotProvedForAllRoundsFromThoseThatLookBackToTheStart) {
  for (const char* condition : {"not previous(previous(once(x[1] == 0)))", "previous(previous(heard_by(1) == {}))"}) {
    const std::string text = small("var x = 0 round { }", condition, "total");
    EXPECT_EQ(outcome(text, 3, all_rounds), "fails 3") << condition;
    EXPECT_EQ(outcome(text, 7, 20), "fails 3") << condition;
  }
}

TEST(Algorithms, AreCountedWithAProcessInTheSetThatAnInnerVariableMakesOfIt) {
  const How counting{{}, "counting"};
  const auto pairs = [&](const std::string& condition) {
    return outcome(small("var x = 0 round { }", "(forall p in all: " + condition + ")"), 7, 2, counting);
  };
  EXPECT_EQ(pairs("forall q in all: x[p] != x[q] or not (p in {q})"), "fails 1");
  EXPECT_EQ(pairs("forall q in all: x[p] != x[q] or p in {k in all where x[k] == 0 and k != q}"), "fails 1");
  EXPECT_EQ(pairs("exists q in all: x[p] == x[q] and p in {q}"), "holds");
}

TEST(Algorithms, SayHowFarTheyGotWhereStampsGrow) {
  const Decision decision = decision_on(small("var x = 0 round { x := r }", "x[1] > 0"), 2, all_rounds);
  EXPECT_EQ(outcome(decision), "unknown");
  EXPECT_EQ(decision.reached, How().depth);
  EXPECT_CONTAINS(decision.reason, "not known to repeat");
}

TEST(Algorithms, AreProvedForAllRoundsWhereStampsMatterOnlyByTheirOrder) {
  EXPECT_EQ(outcome(known("last_voting(2, 2, 1, true) keeps agreement under anything"), 2, all_rounds), "holds");
  const auto stamped = [](const std::string& alarm) {
    return outcome(
        small("var t = 0 var bad = false round { if heard == all { t := (r + 2) / 3 } bad := " + alarm + " }",
              "not bad[1]"),
        2, all_rounds);
  };
  EXPECT_EQ(stamped("t > (r + 2) / 3"), "holds");
  EXPECT_EQ(stamped("t == 7"), "fails 19");
  EXPECT_EQ(stamped("t + 6 < (r + 2) / 3"), "fails 19");
  EXPECT_EQ(stamped("2 in heard and 4 < t[2] and t[2] < t and t < (r + 2) / 3"), "fails 19");
}

TEST(Algorithms, AreProvedForAllSizesAndRoundsAtOnce) {
  EXPECT_EQ(outcome(known("one_third(2, 2 * n / 3 + 1) keeps agreement under anything"), all_processes, all_rounds),
            "holds");
  const std::string majorities = known("one_third(2, n / 2 + 1) keeps agreement under anything");
  EXPECT_EQ(decided(std::get<Family>(check_of(majorities, all_processes).content), 4).instance.at(0).second, 3);
}

TEST(Algorithms, NameAnAssignmentThatNoRunReaches) {
  const std::string text = small("var x = 0 round { x := 1 if size(heard) < n - 1 { x := 2 } }", "true", "crash(1)");
  for (const int n : {3, 8}) {
    EXPECT_EQ(decision_on(text, n, 2).notes,
              std::vector<std::string>{"no run within the bound reaches assignment 2 to x"});
    EXPECT_EQ(decision_on(text, n, all_rounds).notes, std::vector<std::string>{"no run reaches assignment 2 to x"});
  }
  EXPECT_TRUE(decision_on(known("one_third(2, 3) keeps agreement under anything"), 4, 2).notes.empty());
}

TEST(Algorithms, AreRefusedByCountingWithThePartThatIsInTheWay) {
  try {
    decision_on(small("var x = 0 round { x := min(heard | {1}) }", "true"), 3, 2, {{}, "counting"});
    FAIL();
  } catch (const InputError& error) {
    EXPECT_CONTAINS(error.what(), "the counting encoding cannot express processes that are used as numbers");
    EXPECT_TRUE(error.where().known());
  }
}

TEST(AlgorithmRuns, LeaveNoMessageUnheardThatCouldBeHeard) {
  const Counterexample found =
      decision_on(known("flood_min(2, 1) keeps agreement under anything"), 8, 2).counterexample.value();
  const Collection& heard_of = std::get<BadRun>(found.evidence).heard_of;
  int unheard = 0;
  for (const Process p : processes(8)) unheard += 8 - heard_of(1, p).size();
  EXPECT_TRUE(found.minimal);
  EXPECT_EQ(unheard, 1);
}

TEST(AlgorithmRuns, AreReplayedWithoutListingEveryChoice) {
  std::string variables;
  std::string choices;
  for (const char name : std::string("bcdefghijk")) {
    variables += std::string(" var ") + name + " = 0";
    choices += std::string(" ") + name + " := any(1..20)";
  }
  EXPECT_EQ(outcome(small(variables + " round {" + choices + " }", "b[1] + k[2] != 39"), 2, 2), "fails 1");
}

TEST(AlgorithmRuns, AreRejectedWithAnyOneValueChanged) {
  const auto claim =
      std::get<Invariance>(statement_of(known("flood_min(2, 2) keeps agreement under ho(wait(n - 1), crash(1))"), 3));
  const Counterexample good = decided(claim, 3, 2).counterexample.value();
  Session session;
  SolverOracle oracle(session, 3);
  Definitions definitions(3, &oracle);
  const auto expect_rejected = [&](const std::function<void(BadRun&)>& change) {
    Counterexample doctored = good;
    change(std::get<BadRun>(doctored.evidence));
    EXPECT_THROW(replay(claim, doctored, definitions), Rejected);
  };
  EXPECT_NO_THROW(replay(claim, good, definitions));
  for (const Process p : processes(3)) {
    for (const Round r : {1, 2}) {
      for (const int i : {0, 1}) expect_rejected([&](BadRun& run) { run.variables[i].values(r + 1, p) ^= 3; });
      expect_rejected([&](BadRun& run) { run.heard_of(r, p).set(p, !run.heard_of(r, p).contains(p)); });
    }
    expect_rejected([&](BadRun& run) { run.variables[1].values(1, p) = 1; });
  }
  expect_rejected([](BadRun& run) { run.execution.reset(); });
  expect_rejected([](BadRun& run) { run.execution.value().events.clear(); });
  expect_rejected([](BadRun& run) { run.variables.pop_back(); });
  expect_rejected([](BadRun& run) { run.variables[0].name = "y"; });
}

}  // namespace heardof::testing::algorithms
