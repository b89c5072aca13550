// The model layer, and what counterexamples promise.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "engines/evidence/oracle.hpp"
#include "heardof/heardof.hpp"
#include "semantics/replay.hpp"
#include "support/checking.hpp"
#include "support/enumerator.hpp"
#include "support/generator.hpp"

namespace heardof::testing {
namespace {

Collection unpacked(Bits bits, int n, int width, Round rounds) {
  Collection collection(width, rounds, {});
  for (int cell = 0; cell < rounds * width; ++cell) {
    collection(cell / width + 1, Process::at(cell % width)) = ProcessSet::of_mask(bits >> cell * n & ((1U << n) - 1));
  }
  return collection;
}

int lost_in(const Collection& collection) {
  int lost = 0;
  for (Round r = 1; r <= collection.rounds(); ++r) {
    for (const Process p : processes(collection.width())) lost += collection.width() - collection(r, p).size();
  }
  return lost;
}

TEST(Definitions, AgreeWithEnumerationWithoutASolver) {
  Generator generator(700);
  generator.lookahead = 1;
  constexpr int n = 2;
  for (int sample = 0; sample < samples(200); ++sample) {
    const bool strategy = sample % 2 == 0;
    const std::string text = strategy ? generator.strategy(2) : generator.predicate(2);
    const Term term = strategy ? strategy_of(text, n) : predicate_of(text, n);
    Enumerator enumerator(n);
    const Bitsets& members = strategy ? enumerator.states(term, 1, 3, 1) : enumerator.prefixes(term, 2);
    Definitions definitions(n, nullptr);
    for (Bits bits = 0; bits < 256; ++bits) {
      const bool found = strategy ? definitions.accepts(term, {Process::at(1), 3, unpacked(bits, n, 1, 4)})
                                  : definitions.allows(term, exactly(unpacked(bits, n, n, 2)));
      ASSERT_EQ(found, std::binary_search(members.begin(), members.end(), bits)) << text << " on " << bits;
    }
  }
}

TEST(Shrinking, NoLostMessageOfARandomStallCanBeRestored) {
  Generator generator(701);
  int restored = 0;
  for (int sample = 0; sample < samples(200); ++sample) {
    const int n = generator.n = generator.between(2, 4);
    const std::string text = generator.claim(ClaimKind::Validity);
    const Claim claim = claim_of(text, n);
    const auto found = decided(claim, n, 3).counterexample;
    if (!found || !found->minimal) continue;
    Session session;
    SolverOracle oracle(session, n);
    Definitions definitions(n, &oracle);
    const Collection& delivered = std::get<Stall>(found->evidence).execution.delivered;
    for (int bit = 0; bit < delivered.rounds() * n * n; ++bit) {
      Collection fuller = delivered;
      fuller(bit / (n * n) + 1, Process::at(bit / n % n)).set(Process::at(bit % n));
      if (fuller == delivered || !definitions.allows(claim.right, exactly(fuller))) continue;
      ++restored;
      for (const Process p : processes(n)) {
        State state{p, found->round, Collection(1, found->round, {})};
        for (Round r = 1; r <= found->round; ++r) state.heard(r) = fuller(r, p);
        EXPECT_TRUE(definitions.accepts(claim.left, state)) << "n = " << n << ": " << text;
      }
    }
  }
  EXPECT_GT(restored, 30);
}

TEST(Shrinking, EachKindLosesOnlyWhatItMust) {
  const auto evidence = [](const char* text, int n) {
    return decided(claim_of(text, n), n, 4).counterexample.value().evidence;
  };
  EXPECT_EQ(lost_in(std::get<Stall>(evidence("wait(n - 32) valid for crash(40)", 100)).execution.delivered), 33);
  EXPECT_EQ(lost_in(std::get<BadExecution>(evidence("wait(n - 4) dominates wait(n - 2) for crash(2)", 9)).heard_of), 3);
  EXPECT_EQ(lost_in(std::get<BadCollection>(evidence("loss(9) <= crash(2)", 9)).collection), 3);
  EXPECT_EQ(std::get<BadState>(evidence("wait(2) <= wait(7)", 9)).state.heard(1).size(), 6);
}

TEST(Stalls, NeedNotInvolveEveryone) {
  const auto found =
      decided(claim_of("when(self != 2 or 1 in heard(r + 1)) valid for crash_at(3)", 3), 3, 2).counterexample.value();
  EXPECT_EQ(found.round, 2);
  EXPECT_EQ(list_of(std::get<Stall>(found.evidence).blocked), "2");
}

TEST(Explanations, NameTheFaultsTheProcessWhatItHeardAndTheRule) {
  const std::string text =
      check("when(size(heard) >= n - 1 and r % n + 1 in heard) valid for crash_at(2)", {.processes = 4, .rounds = 3})
          .checks[0]
          .text;
  for (const char* part :
       {"fails for n = 4 in round 2", "process 3 crashes in round 2, and only process 1 misses that message",
        "process 1 waits for ever in round 2", "3 of 4 messages", "`r % n + 1 in heard` refuses",
        "without the solver"}) {
    EXPECT_CONTAINS(text, part);
  }
}

TEST(Explanations, FitAScreenAtAHundredProcesses) {
  for (const char* claim : {"wait(n - 32) valid for crash(33)", "wait(n) valid for product(heard == all - {self})",
                            "wait(n - 9) dominates wait(n - 3) for crash(3)"}) {
    const std::string text = check(claim, {.processes = 100, .rounds = 3}).checks[0].text;
    EXPECT_LE(std::count(text.begin(), text.end(), '\n'), 24) << text;
    EXPECT_LE(text.size(), 1900U) << text;
  }
}

TEST(Explanations, SayWhyTheOtherRuleCannotAndWhichHalfRestsOnTheSolver) {
  const std::string text =
      check("wait(n - 2) dominates wait(n - 1) for crash(1)", {.processes = 4, .rounds = 2}).checks[0].text;
  EXPECT_CONTAINS(text, "`wait(n - 1)` never lets process");
  EXPECT_CONTAINS(text, "cannot produce it rests on the solver");
  EXPECT_CONTAINS(check("wait(n) dominates wait(n - 1) for crash(1)", {.processes = 4, .rounds = 2}).checks[0].text,
                  "`wait(n)` can block under `crash(1)`");
}

}  // namespace
}  // namespace heardof::testing
