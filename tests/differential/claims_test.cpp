// Random claims, decided by the checker in several ways and by enumeration.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "support/checking.hpp"
#include "support/enumerator.hpp"
#include "support/generator.hpp"
#include "support/tally.hpp"
#include "terms/evaluate.hpp"

namespace heardof::testing {
namespace {

struct Batch {
  const char* name;
  ClaimKind kind;
  int lookahead;
  /// For n = 2 and n = 3. With 0, that size is left out.
  std::array<Round, 2> rounds;
  int count;
};

// The default, no reduction at all, each reduction off alone, and each encoding.
std::vector<std::pair<std::string, How>> methods(int sample, bool executions, bool small) {
  const TechniqueName& off = technique_names.at(sample % technique_names.size());
  How without;
  without.techniques.*off.flag = false;
  std::vector<std::pair<std::string, How>> all{
      {"default", {}}, {"--no-simplify", {Techniques::none()}}, {fmt::format("--without {}", off.name), without}};
  if (executions) all.push_back({"--encoding timing", {{}, "timing"}});
  if (executions && small) all.push_back({"--encoding steps", {{}, "steps"}});
  all.push_back({"--encoding counting", {{}, "counting"}});
  return all;
}

class Differential : public ::testing::TestWithParam<Batch> {};

TEST_P(Differential, EveryMethodAgreesWithEnumeration) {
  const Batch& batch = GetParam();
  Generator generator(static_cast<unsigned>(batch.kind) * 10 + batch.lookahead);
  generator.lookahead = batch.lookahead;
  generator.whole_language = generator.spelling.definitions = true;
  const bool executions = batch.kind <= ClaimKind::HeardOf;
  std::map<std::string, int> seen;
  int by_events = 0;
  int runs = 0;
  int unknown = 0;
  for (int sample = 0; sample < samples(batch.count);) {
    const int n = generator.n = generator.between(2, batch.rounds[1] == 0 ? 2 : 3);
    const Round rounds = batch.rounds.at(n - 2);
    const std::string text = generator.claim(batch.kind);
    const Claim claim = claim_of(text, n);
    Enumerator enumerator(n);
    std::string expected;
    try {
      const auto failure = enumerator.least_failure(claim, rounds);
      expected = failure ? fmt::format("fails {}", *failure) : "holds";
    } catch (const TooBig&) {
      continue;
    }
    ++seen[expected];
    by_events += enumerator.explored_events ? 1 : 0;
    for (auto [name, how] : methods(sample++, executions, n == 2)) {
      SCOPED_TRACE(fmt::format("heardof check -n {} -r {} {} -e '{}'", n, rounds, name, text));
      how.work = 10 * million;
      const std::string found = result_of(text, n, rounds, how);
      if (how.encoding == "counting" && !is_answer(found)) continue;
      ++runs;
      if (found == "unknown") {
        ++unknown;
        fmt::print("no answer: -n {} -r {} {} -e '{}'\n", n, rounds, name, text);
      } else {
        EXPECT_EQ(found, expected);
      }
    }
  }
  for (const auto& [verdict, count] : seen) fmt::print("{}: {}\n", verdict, count);
  fmt::print("compared {} claims\n", samples(batch.count));
  EXPECT_GE(seen["holds"], samples(batch.count) / 10);
  EXPECT_GE(seen["fails 1"] + seen["fails 2"], samples(batch.count) / 10);
  EXPECT_EQ(by_events > 0, executions);
  EXPECT_LE(unknown * 50, runs);
}

constexpr std::array<Batch, 15> batches{{
    {"Validity", ClaimKind::Validity, 0, {4, 3}, 150},
    {"Domination", ClaimKind::Domination, 0, {3, 2}, 40},
    {"HeardOf", ClaimKind::HeardOf, 0, {3, 2}, 60},
    {"Predicates", ClaimKind::Predicates, 0, {3, 2}, 100},
    {"Strategies", ClaimKind::Strategies, 0, {5, 3}, 120},
    {"Symmetry", ClaimKind::Symmetry, 0, {4, 3}, 80},
    {"Family", ClaimKind::Families, 0, {5, 3}, 80},
    {"ValidityOneAhead", ClaimKind::Validity, 1, {3, 1}, 60},
    {"ValidityTwoAhead", ClaimKind::Validity, 2, {2, 0}, 50},
    {"DominationOneAhead", ClaimKind::Domination, 1, {2, 0}, 40},
    {"DominationTwoAhead", ClaimKind::Domination, 2, {1, 0}, 40},
    {"HeardOfOneAhead", ClaimKind::HeardOf, 1, {2, 1}, 40},
    {"HeardOfTwoAhead", ClaimKind::HeardOf, 2, {1, 0}, 40},
    {"StrategiesTwoAhead", ClaimKind::Strategies, 2, {3, 2}, 60},
    {"FamilyTwoAhead", ClaimKind::Families, 2, {3, 2}, 60},
}};
INSTANTIATE_TEST_SUITE_P(Random, Differential, ::testing::ValuesIn(batches),
                         [](const auto& each) { return each.param.name; });

// Postponed counters and adders appear only at sizes that nothing can enumerate. There the methods referee each other,
// and replay referees each failure.
TEST(BeyondEnumeration, TheMethodsAgreeWithEachOther) {
  Generator generator(201);
  generator.whole_language = true;
  Tally tally;
  for (int sample = 0; sample < samples(42); ++sample) {
    const int n = generator.n = generator.between(5, 40);
    generator.most_faults = n;
    generator.lookahead = n < 12 ? generator.between(0, 1) : 0;
    const std::string text = generator.claim(static_cast<ClaimKind>(sample % 7));
    std::vector<std::string> answers;
    for (auto [name, how] : methods(sample, false, false)) {
      how.work = 500 * thousand;
      const std::string found = result_of(text, n, 5, how);
      if (!is_answer(found)) continue;
      answers.push_back(found);
      EXPECT_EQ(found, answers.front()) << command_line(text, n, 5, name);
    }
    tally.add(answers.size() > 1 ? answers.front() : "unknown");
  }
  tally.expect_shares(40, 10, 10);
}

// A fault is an input error if some state can reach it, however late.
TEST(RandomConditions, NoClaimHoldsPastARoundInWhichEvaluationFaults) {
  constexpr Round distant = 24;
  constexpr int n = 2;
  Generator generator(203);
  generator.whole_language = generator.mistakes = true;
  generator.latest = generator.longest = 9;
  Tally tally;
  for (int sample = 0; sample < samples(600); ++sample) {
    const std::string text = generator.draw("when((`+r +self +heard 0..1`$condition) or heard == all) valid for total");
    bool faults = false;
    try {
      const Expr condition = claim_of(text, n).left->expr;
      for (int state = 0; state < distant * n * 4; ++state) {
        const auto heard = [&](Integer) { return ProcessSet::of_mask(state % 4); };
        holds(condition, {n, 1 + state / (4 * n), Process::at(state / 4 % n), heard, nullptr});
      }
    } catch (const InputError&) {
      faults = true;
    }
    tally.add(faults ? "error" : "holds");
    for (const char* encoding : {"auto", "counting"}) {
      const Round rounds = faults && sample % 2 == 0 ? all_rounds : distant;
      const std::string found = result_of(text, n, rounds, {{}, encoding});
      EXPECT_TRUE(!is_answer(found) || found == (faults ? "error" : "holds"))
          << found << ": " << command_line(text, n, rounds, std::string("--encoding ") + encoding);
    }
  }
  tally.expect_shares(100, 20, 0);
  EXPECT_GT(10 * tally.count("error"), tally.compared());
}

// Witnesses that pick senders by rank appear from five processes on.
TEST(FiveProcesses, CombinationsOfStrategiesAgreeWithEnumeration) {
  Generator generator(202);
  constexpr int n = 5;
  generator.n = n;
  std::map<std::string, int> seen;
  for (int sample = 0; sample < samples(40);) {
    std::string text = generator.strategy(1) + " <= ";
    for (int factor = generator.between(2, 3); factor > 0; --factor)
      text += generator.strategy(0) + (factor > 1 ? " * " : "");
    if (contains(text, "minimal")) continue;
    const Claim claim = claim_of(text, n);
    try {
      const auto failure = Enumerator(n).least_failure(claim, 2);
      How how;
      how.techniques.lemmas = false;
      const std::string expected = failure ? fmt::format("fails {}", *failure) : "holds";
      EXPECT_EQ(outcome(decided(claim, n, 2, how)), expected) << text;
      ++seen[expected];
      ++sample;
    } catch (const TooBig&) {
      continue;
    }
  }
  EXPECT_GT(seen["holds"], 3);
  EXPECT_GT(seen["fails 1"], 3);
}

// One part reads the shared strategy in round 1 and the other in round 2, and no one witness serves both.
TEST(Intersections, PartsThatShareADefinitionDoNotShareItsWitness) {
  const std::string both = "(d ~> when(r == 1 and heard == all)) & (d ~> when(r == 2 and heard == all))";
  const std::array<std::pair<const char*, const char*>, 3> cases{
      {{"union(X <= all where size(X) == 1: when(heard == all - X and r <= 2))", "heard(1) == heard(2)"},
       {"minimal_oblivious(product(heard == all - {self}))", "heard(1) == heard(2)"},
       {"when(r == 1 and heard != all or r == 2 and heard(1) == all) * "
        "when(r == 1 and heard == all or r == 2 and heard(1) != all)",
        "false"}}};
  for (const auto& [shared, promised] : cases) {
    const std::string text =
        fmt::format("strategy d = {} check {} <= when(r < 3 or heard(1) == all or {})", shared, both, promised);
    for (const int n : {2, 6, 9}) {
      EXPECT_EQ(outcome(text, n, 3), "fails 3") << text;
      EXPECT_EQ(outcome(text, n, 3, {Techniques::none()}), "fails 3") << text;
    }
  }
}

TEST(RandomConditions, TheEncodingAgreesWithEvaluation) {
  Generator generator(200);
  generator.whole_language = true;
  int failing = 0;
  for (int sample = 0; sample < samples(1000); ++sample) {
    const int n = generator.n = generator.between(2, 3);
    const std::string a = generator.condition(generator.between(2, 4));
    const std::string text =
        fmt::format("when({}) {}", a, sample % 2 == 0 ? "is oblivious" : "<= when(" + generator.condition(3) + ")");
    const Claim claim = claim_of(text, n);
    const Round rounds = n == 2 ? 5 : 3;
    const auto failure = Enumerator(n).least_failure(claim, rounds);
    failing += failure ? 1 : 0;
    EXPECT_EQ(outcome(decided(claim, n, rounds)), failure ? fmt::format("fails {}", *failure) : "holds")
        << "n = " << n << ": " << text;
  }
  fmt::print("compared {} claims\n", samples(1000));
  EXPECT_GT(failing, samples(1000) / 6);
}

}  // namespace
}  // namespace heardof::testing
