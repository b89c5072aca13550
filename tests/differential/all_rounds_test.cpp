#include <fmt/format.h>
#include <gtest/gtest.h>

#include "engines/automata/automata.hpp"
#include "engines/induction/induction.hpp"
#include "support/checking.hpp"
#include "support/generator.hpp"

namespace heardof::testing {
namespace {

Generator late_generator(unsigned own_seed) {
  Generator generator(own_seed);
  generator.latest = 14;
  generator.longest = 7;
  return generator;
}

// A bounded search that uses none of the arguments that close claims.
Decision deep_search(const Claim& claim, int n, Round rounds) {
  How how;
  how.techniques.lemmas = how.techniques.thresholds = false;
  how.work = 2 * million;
  return decided(claim, n, rounds, how);
}

/// Returns how many claims ended as unknown.
int compare_with_bounded_search(Generator& generator, const std::vector<ClaimKind>& kinds, int count) {
  std::map<std::string, int> seen;
  int compared = 0;
  for (int sample = 0; sample < count; ++sample) {
    const int n = generator.n = generator.between(2, 3);
    const std::string text = generator.claim(kinds[sample % kinds.size()]);
    SCOPED_TRACE(fmt::format("heardof check -n {} -r all -e '{}'", n, text));
    const Claim claim = claim_of(text, n);
    const Decision proof = decided(claim, n, all_rounds, {{}, "auto", (kinds.size() == 1 ? 20 : 2) * million, 16});
    const Round round = proof.counterexample ? proof.counterexample->round : 0;
    ++seen[round > 4 ? "fails after round 4" : name_of(proof.verdict)];
    for (const std::string& argument : proof.arguments()) ++seen["  by " + argument.substr(0, argument.find(':'))];
    if (proof.verdict == Verdict::Unknown) {
      fmt::print("unknown: -n {} -e '{}'\n", n, text);
      continue;
    }
    Decision bounded = deep_search(claim, n, std::max(round, 60));
    // This is still past every constant of the generator and one period more.
    if (bounded.verdict == Verdict::Unknown) bounded = deep_search(claim, n, std::max(round, 22));
    compared += bounded.verdict == Verdict::Unknown ? 0 : 1;
    EXPECT_TRUE(bounded.verdict == Verdict::Unknown || outcome(bounded) == outcome(proof))
        << outcome(proof) << " but " << outcome(bounded);
  }
  for (const auto& [what, times] : seen) fmt::print("{}: {} of {}\n", what, times, count);
  fmt::print("compared {} claims\n", compared);
  EXPECT_GT(2 * compared, count);
  EXPECT_GT(seen["holds"], count / 10);
  return seen["unknown"];
}

TEST(AllRounds, RandomValidityClaimsAgreeWithDeepSearchAndFewAreUnknown) {
  Generator generator = late_generator(400);
  const int count = samples(200);
  EXPECT_LT(compare_with_bounded_search(generator, {ClaimKind::Validity}, count) * 20, count);
}

TEST(AllRounds, OtherRandomClaimsAgreeWithDeepSearch) {
  Generator generator = late_generator(401);
  compare_with_bounded_search(generator,
                              {ClaimKind::Domination, ClaimKind::HeardOf, ClaimKind::Predicates, ClaimKind::Strategies,
                               ClaimKind::Symmetry, ClaimKind::Families},
                              samples(60));
}

TEST(AllRounds, RandomClaimsWithLookaheadAgreeWithDeepSearch) {
  Generator generator = late_generator(402);
  for (const int lookahead : {1, 2}) {
    generator.lookahead = lookahead;
    compare_with_bounded_search(generator, {ClaimKind::Validity, ClaimKind::Validity}, samples(30));
  }
}

// The driver tries these last, so most claims never reach them. Here each meets every claim, and they referee each
// other.
TEST(AllRounds, InductionAutomataAndDeepSearchAgree) {
  Generator generator = late_generator(403);
  int proved = 0;
  int late = 0;
  for (int sample = 0; sample < samples(200); ++sample) {
    const int n = generator.n = generator.between(2, 3);
    const std::string text = generator.claim(ClaimKind::Validity);
    SCOPED_TRACE(fmt::format("n = {}: {}", n, text));
    const Claim claim = claim_of(text, n);
    generator.whole_language = generator.spelling.definitions = sample % 2 == 0;
    Session session;
    std::vector<Round> failures;
    bool complete = true;
    bool inductive = false;
    session.within(million, [&] {
      inductive = prove_by_induction(claim.left, claim.right, processes(n), session, {n}).has_value();
    });
    for (const Process p : processes(n)) {
      const Exploration found = explore({{claim.right, p, claim.left, p}}, n, session);
      complete &= found.complete;
      if (found.failure) failures.push_back(*found.failure);
    }
    proved += inductive ? 1 : 0;
    EXPECT_FALSE(inductive && !failures.empty());
    if (!complete || failures.empty()) continue;
    const Round least = *std::min_element(failures.begin(), failures.end());
    late += least > 4 ? 1 : 0;
    const std::string bounded = outcome(deep_search(claim, n, least));
    EXPECT_TRUE(bounded == "unknown" || bounded == fmt::format("fails {}", least)) << least << " but " << bounded;
  }
  EXPECT_GT(proved, 10);
  EXPECT_GT(late, 3);
}

TEST(AllRounds, TheResultNamesItsArgument) {
  How uncounted;
  uncounted.techniques.counting = false;
  const auto argument = [](const char* text, int n, const How& how = {}) {
    const Decision decision = decided(claim_of(text, n), n, all_rounds, how);
    return decision.verdict == Verdict::Holds ? decision.arguments().at(0) : outcome(decision);
  };
  EXPECT_CONTAINS(argument("wait(n - 2) valid for crash(2)", 7), "threshold");
  EXPECT_CONTAINS(argument("minimal_conservative(crash(2))^omega valid for crash(2)^omega", 7), "composition");
  EXPECT_CONTAINS(argument("loss(1) ~> loss(2) <= loss(3)", 16), "composition");
  EXPECT_EQ(argument("loss(1) ~> loss(2) <= loss(2)", 16), "fails 2");
  EXPECT_CONTAINS(argument("when(sum(i in 1..r: n - size(heard(i))) <= 5) valid for loss(5)", 12, uncounted),
                  "induction");
  EXPECT_CONTAINS(argument("when(forall i in 1..r: heard(i) <= heard(i - 1)) valid for crash(3)", 8), "induction");
  EXPECT_CONTAINS(argument("when(sum(i in 1..r: n - size(heard(i))) <= 5) valid for loss(5)", 16), "counting");
  EXPECT_CONTAINS(argument("when(heard <= heard(1)) valid for crash(1)", 3), "automata");
}

TEST(AllRounds, AFailureIsFoundHoweverLate) {
  EXPECT_EQ(
      outcome("when(r % 31 != 0 or heard == all) valid for product(r % 37 != 0 implies heard == all)", 3, all_rounds),
      "fails 1147");
  EXPECT_EQ(outcome("when(sum(i in 1..r: n - size(heard(i))) <= 90) valid for crash(1)", 3, all_rounds), "fails 91");
}

TEST(AllRounds, AnOpenRangeIsFollowedPastItsConstants) {
  const std::string budget = "when(sum(i in 1..r: n - size(heard(i))) <= 40) valid for ";
  EXPECT_EQ(
      outcome(budget + "union(i in 9.. where i % 7 == 3: crash_at(i))", 2, all_rounds, {{}, "auto", 600 * million, 3}),
      "fails 50");
  EXPECT_EQ(outcome(budget + "union(g in 1..: product(heard == all or (r in g..g + 39 and size(heard) == 1)))", 2,
                    all_rounds),
            "holds");
  EXPECT_EQ(outcome(budget + "union(g in 1..: product(heard == all or (r in g..g + 40 and size(heard) == 1)))", 2,
                    all_rounds),
            "fails 41");
}

TEST(AllRounds, ACrashTooLateToSearchForIsNeverTakenForNone) {
  EXPECT_EQ(outcome("wait(n) valid for crash_at(1000000000)", 2, all_rounds), "unknown");
  EXPECT_CONTAINS(error_of("wait(n) valid for crash_at(9223372036854775807)"), "limit");
}

TEST(AllRounds, AClaimThatNoArgumentClosesIsUnknownWithItsBound) {
  const Decision decision = decided(claim_of("when(size(heard) * r * r >= r) valid for crash(1)", 3), 3, all_rounds);
  EXPECT_EQ(decision.verdict, Verdict::Unknown);
  EXPECT_EQ(decision.reached, How().depth);
  EXPECT_CONTAINS(decision.reason, "depth limit");
}

}  // namespace
}  // namespace heardof::testing
