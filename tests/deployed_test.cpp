// Deployed claims against their table, against enumeration, and on the edges of the shortcuts.
#include <gtest/gtest.h>

#include "deployed/least.hpp"
#include "support/deployed_enumerator.hpp"
#include "support/deployed_generator.hpp"
#include "support/tables.hpp"

namespace heardof::testing::deployed {

const How plain{Techniques::none()};

/// Gives up early on a claim without a horizon.
How shallow(Techniques techniques = {}) { return {techniques, "auto", 600, 1}; }

Stall stall_of(const std::string& text, int n, Round rounds) {
  return std::get<Stall>(decided(statement_of(text, n), n, rounds).counterexample.value().evidence);
}

TEST(Deployed, EveryRowOfTheTableHasItsVerdictAndRound) {
  const std::vector<TableRow> rows = verdict_table("deployed");
  for (const TableRow& row : rows) EXPECT_EQ(outcome(row.text, row.processes, row.rounds), row.outcome) << row.name;
  EXPECT_GT(rows.size(), 100U);
}

TEST(Deployed, TheTableNeedsNoShortcut) {
  for (const TableRow& row : verdict_table("deployed"))
    EXPECT_EQ(outcome(row.text, row.processes, row.rounds, plain), row.outcome) << row.name;
}

// Without a horizon, enumeration knows only the low deadlocks. Any other failure has been replayed.
void expect_agreement(const Deployment& claim, const Decision& decision, std::optional<Round> expected) {
  const std::string wanted = expected ? "fails " + std::to_string(*expected) : "holds";
  if (claim.progress || !claim.strategy->endless) {
    EXPECT_EQ(outcome(decision), wanted) << decision.reason;
  } else if (expected) {
    ASSERT_EQ(decision.verdict, Verdict::Fails) << decision.reason;
    EXPECT_LE(decision.counterexample->round, *expected);
  }
}

TEST(Deployed, GeneratedClaimsAgreeWithEnumeration) {
  DeployedGenerator generator(131);
  std::map<std::string, int> seen;
  for (int compared = 0; compared < samples(125);) {
    const auto [text, n, rounds] = generator.next();
    SCOPED_TRACE(::testing::Message() << "-n " << n << " -r " << rounds << " -e '" << text << "'");
    const auto claim = std::get<Deployment>(statement_of(text, n));
    std::optional<Round> expected;
    try {
      expected = enumerated_failure(claim, n, rounds, 150'000);
    } catch (const TooBig&) {
      continue;
    }
    const Decision quick = decided(claim, n, rounds, shallow());
    const Decision slow = decided(claim, n, rounds, shallow(Techniques::none()));
    expect_agreement(claim, quick, expected);
    EXPECT_EQ(outcome(slow), outcome(quick));
    ++seen[name_of(quick.verdict)];
    ++seen["n" + std::to_string(n)];
    if (claim.progress || !claim.strategy->endless || expected) ++compared;
  }
  for (const auto& [kind, count] : seen) RecordProperty(kind, count);
  EXPECT_GT(seen["holds"], samples(15));
  EXPECT_GT(seen["fails"], samples(15));
}

// A jump to the next round only is a step, but it goes through deadlocks, lassos and the plot of a straggler.
TEST(Deployed, AStepWrittenAsAJumpHasTheVerdictOfTheStep) {
  DeployedGenerator generator(132);
  int settled = 0;
  for (int i = 0; i < samples(30); ++i) {
    const int n = 2 + i % 2;
    const std::string condition = generator.near_condition(n);
    std::string rest = " valid for " + generator.predicate(n);
    rest += generator.settings();
    SCOPED_TRACE(::testing::Message() << "n = " << n << ": " << condition << rest);
    const Decision jumping =
        decided(statement_of("jump(k: k == r + 1 and (" + condition + "))" + rest, n), n, 2, shallow());
    if (jumping.verdict == Verdict::Unknown || !jumping.notes.empty()) continue;
    EXPECT_EQ(outcome(jumping), outcome("when(" + condition + ")" + rest, n, 2));
    ++settled;
  }
  EXPECT_GT(settled, samples(24));
}

TEST(Deployed, AProofForAllRoundsIsNeverRefutedAtABound) {
  DeployedGenerator generator(133);
  Techniques uncounted;
  uncounted.thresholds = false;
  int proved = 0;
  for (int i = 0; i < samples(30); ++i) {
    const int n = 2 + i % 2;
    const std::string text = generator.claim(n);
    if (outcome(text, n, all_rounds, shallow(uncounted)) != "holds") continue;
    EXPECT_EQ(outcome(text, n, n == 2 ? 9 : 6, shallow(uncounted)), "holds") << "n = " << n << ": " << text;
    ++proved;
  }
  EXPECT_GT(proved, 0);
}

TEST(Deployed, AllRoundsAreProvedOrLeftUnknown) {
  EXPECT_EQ(outcome("when(size(heard) >= 3 and self in heard) valid for total with halts(1)", 4, all_rounds), "holds");
  EXPECT_EQ(
      outcome("wait(3) | jump(k: k % n + 1 in heard(k)) progresses for product(true) with resend(2)", 3, all_rounds),
      "holds");
  EXPECT_EQ(
      outcome("when(size(heard) >= 2 and (r < 14 or 1 in heard)) progresses for total with halts(1)", 3, all_rounds),
      "fails 14");
  const Decision open = decided(statement_of("when(r * r != 400 or 1 in heard) progresses for total with halts(1)", 2),
                                2, all_rounds, {{}, "auto", 600, 8});
  EXPECT_EQ(open.verdict, Verdict::Unknown);
  EXPECT_EQ(open.reached, 8);
}

TEST(Deployed, ARuleDoesNotRepeatWhileItsRangesStillGainFromAFixedRound) {
  const auto until = [](const std::string& condition) {
    return outcome("when(size(heard(r..)) >= 1 and " + condition + ") valid for total", 2, all_rounds);
  };
  EXPECT_EQ(until("(exists j in r - 12..: j <= 0)"), "fails 13");
  EXPECT_EQ(until("not (exists j in 1..r: j % 7 == 6 and (exists i in j + 1..r: i % 7 == 6))"), "fails 13");
  EXPECT_EQ(until("not (exists j in 0..: j % 7 == 6 and (exists i in j + 1..r: i % 7 == 6))"), "fails 13");
  EXPECT_EQ(until("(exists j in 1..r: j % 2 == 1)"), "holds");
}

TEST(Deployed, AProofForAllRoundsHidesNoLateInputError) {
  const auto error = [](const std::string& text) -> std::string {
    try {
      return outcome(text, 3, all_rounds);
    } catch (const InputError& refusal) {
      return refusal.what();
    }
  };
  for (const std::string senders : {"heard", "heard(r..)"}) {
    EXPECT_CONTAINS(
        error("when(size(" + senders + ") >= 1 or 6 / (if r == 30 then 0 else 1) > 1) progresses for total"),
        "division by zero, in round 30");
  }
  EXPECT_CONTAINS(error("wait(1) | jump(k: size(heard(k)) >= 1 or r == 300) valid for total"), "in round 300");
  const Statement late = statement_of("wait(1) | jump(k: size(heard(k)) >= 1 or r >= 9000) valid for total", 3);
  EXPECT_EQ(outcome(decided(late, 3, all_rounds, shallow())), "unknown");
}

TEST(Deployed, AStragglerThatNobodyWaitsForNeedsALasso) {
  const Stall stall =
      stall_of("wait(3) | jump(k: size(heard(k)) >= 2) valid for product(self == 1 or heard == all)", 4, 3);
  EXPECT_TRUE(stall.loop.has_value());
  EXPECT_FALSE(stall.deadlock);
}

// Every prefix of this predicate may leave process 1 deaf, but no collection does so for ever.
TEST(Deployed, ALassoMustBeInThePredicateForEver) {
  const std::string rule = "wait(2) | jump(k: size(heard(k)) >= 1) valid for ";
  EXPECT_EQ(outcome(rule + "(product(self == 1 or heard == all) ~> total)", 3, 1, shallow()), "unknown");
  EXPECT_EQ(outcome(rule + "(total ~> product(self == 1 or heard == all))", 3, 1, shallow()), "fails 1");
  EXPECT_EQ(outcome(rule + "loss(30)", 3, 1, shallow()), "fails 1");
}

TEST(Deployed, AStragglerThatAFarRoundReleasesHasNoLasso) {
  const std::string claim = "when(self != 1) | jump(k: self == 1 and k >= 12 and 2 in heard(k)) valid for total";
  EXPECT_EQ(outcome(claim, 2, 1, shallow()), "unknown");
  EXPECT_EQ(outcome(claim, 2, 1), "holds");
}

TEST(Deployed, ForgedMessagesOfFarRoundsCount) {
  const std::string claim = "when(forall k in r + 30..: heard(k) == {}) progresses for total with byzantine(1)";
  EXPECT_EQ(outcome(claim, 2, 2), "fails 1");
  EXPECT_EQ(outcome(claim + ", buffer(29)", 2, 2), "holds");
  EXPECT_EQ(outcome("when(not exists k in r..: k > 80 and k % 7 == 3 and 2 in heard(k)) progresses for total with "
                    "byzantine(1)",
                    2, 2),
            "fails 1");
}

// Only the leaders of the first rounds are named, so the others are sorted and most of the faulty ones are fixed.
TEST(Deployed, SymmetryBesideARotatingLeaderChangesNoVerdict) {
  DeployedGenerator generator(134);
  for (int i = 0; i < samples(12); ++i) {
    const std::string text =
        std::string(i % 2 == 0 ? "wait(4) | jump(k: k % n + 1 in heard(k))"
                               : "when(size(heard) >= 4 or (size(heard) == 2 and r % n + 1 in heard))") +
        " progresses for " + (i % 3 == 0 ? "loss(1)" : "total") + generator.settings();
    EXPECT_EQ(outcome(text, 5, 3), outcome(text, 5, 3, plain)) << text;
  }
}

TEST(Deployed, OneProcessIsAlwaysCorrect) {
  EXPECT_EQ(outcome("when(self in heard) progresses for total with halts(3), byzantine(3), restarts(3)", 3, 3),
            "holds");
  EXPECT_EQ(outcome("wait(1) valid for total with halts(1), byzantine(1), buffer(0)", 1, 3), "holds");
  EXPECT_EQ(outcome("wait(2) progresses for total with halts(5)", 2, 3), "fails 1");
}

TEST(Deployed, AStallOfAHeardOfPredicateRefutesTheClaim) {
  EXPECT_EQ(outcome("when(true) progresses for ho(wait(3), crash_at(2))", 3, 3), "fails 2");
  EXPECT_EQ(outcome("when(true) progresses for ho(wait(3), crash_at(2))", 3, 1), "holds");
  EXPECT_EQ(outcome("wait(2) progresses for ho(wait(2), crash(1))", 3, 3), "holds");
  EXPECT_EQ(outcome("wait(2) progresses for ho(wait(2), crash(1)) with halts(1)", 3, 3), "fails 1");
}

TEST(Deployed, AStallHasTheFewestFaultsAndThenTheFewestEvents) {
  const std::string text = "wait(2) progresses for loss(3) with halts(1), restarts(1), byzantine(1)";
  const Stall stall = stall_of(text, 2, 2);
  EXPECT_EQ(unrolling::faults_of(stall, allowance_of(std::get<Deployment>(statement_of(text, 2)).settings, 2)), 1);
  // The other process is Byzantine and silent, and the correct one hears itself.
  EXPECT_EQ(stall.execution.events.size(), 1U);
}

TEST(Deployed, AJumpWithInfinitelyManyTargetsIsRefused) {
  for (const char* condition : {"true", "size(heard) >= 2", "k % 5 == 4 and self == 2", "heard(k) == {}", "r >= 9"})
    EXPECT_CONTAINS(error_of(std::string("jump(k: ") + condition + ") progresses for total"), "infinitely many");
  EXPECT_EQ(error_of("jump(k: k <= 2 * r + 3 and size(heard) >= 2) progresses for total"), "");
}

TEST(Deployed, ASumOfSizesMayStandBesideAnEndlessRange) {
  const std::string sum = "size(heard) + size(heard(r + 1)) >= ";
  EXPECT_EQ(outcome("when(" + sum + "2 or size(heard(r + 1..)) >= 2) valid for total", 2, 3), "holds");
  EXPECT_EQ(outcome("jump(k: size(heard(k - 1)) >= 1 and " + sum + "3) progresses for total", 2, 3), "fails 1");
}

TEST(Deployed, WhatCannotBeCutToFinitelyManyRoundsIsRefused) {
  EXPECT_CONTAINS(error_of("jump(k: 1 in heard(k * k)) progresses for total"), "cannot cut");
  EXPECT_CONTAINS(error_of("(when(1 in heard(r..)) * wait(2)) progresses for total"), "endless look-ahead can stand");
  EXPECT_CONTAINS(error_of("jump(k: 1 in heard(k) and 6 / size(heard(k + 1)) > 1) progresses for total"),
                  "division by zero");
}

}  // namespace heardof::testing::deployed
