// Generated algorithms: each way of deciding against enumeration, and against the others beyond its reach.
#include <gtest/gtest.h>

#include <iostream>

#include "algorithms/decide.hpp"
#include "support/algorithm_generator.hpp"
#include "support/checking.hpp"
#include "support/enumerate_runs.hpp"
#include "support/enumerator.hpp"

namespace heardof::testing::generated_algorithms {

How unreduced() { return {Techniques::none()}; }
How counting() { return {{}, "counting"}; }

/// As `enumerated_outcome` words it, or "unknown", or "refused".
std::string result(const std::string& text, int n, Round rounds, const How& how) {
  try {
    return outcome(text, n, rounds, how);
  } catch (const InputError& error) {
    const std::string message = error.what();
    const std::size_t end = message.find(" of this run");
    if (end == std::string::npos) return contains(message, "counting") ? "refused" : message;
    const std::size_t start = message.rfind(' ', end - 1);
    return "error" + message.substr(start, end - start);
  }
}

bool is_answer(const std::string& found) { return found != "unknown" && found != "refused"; }

void print(const std::map<std::string, int>& tally) {
  for (const auto& [what, count] : tally) std::cout << what << ": " << count << "\n";
}

TEST(GeneratedAlgorithms, AgreeWithEnumerationUnderEachEncoding) {
  AlgorithmGenerator generator(1401);
  std::map<std::string, int> tally;
  const int wanted = samples(120);
  while (tally["compared"] < wanted) {
    const int n = std::array{1, 2, 2, 2, 3, 3}.at(generator.predicates.between(0, 5));
    const Round rounds = generator.predicates.between(2, n == 3 ? 3 : 4);
    const std::string text = generator.specification(n);
    SCOPED_TRACE("n = " + std::to_string(n) + ", R = " + std::to_string(rounds) + "\n" + text);
    std::string expected;
    try {
      expected = enumerated_outcome(std::get<Invariance>(statement_of(text, n)), n, rounds);
    } catch (const TooBig&) {
      continue;
    }
    ++tally["compared"];
    ++tally[expected.substr(0, expected.find(' '))];
    ASSERT_EQ(result(text, n, rounds, {}), expected);
    ASSERT_EQ(result(text, n, rounds, unreduced()), expected);
    for (const char* encoding : {"lockstep", "timing"}) {
      if (!contains(text, "ho(")) continue;
      ASSERT_EQ(result(text, n, rounds, {{}, encoding}), expected) << encoding;
    }
    const std::string counted = result(text, n, rounds, counting());
    if (!is_answer(counted)) continue;
    ++tally["counted"];
    ASSERT_EQ(counted, expected);
  }
  print(tally);
  for (const char* kind : {"holds", "fails", "counted"}) EXPECT_GT(tally[kind], wanted / 5) << kind;
  EXPECT_GT(tally["error"], wanted / 50);
}

TEST(GeneratedAlgorithms, AreCountedAsClausesDecideThemAtLargerSizes) {
  AlgorithmGenerator generator(1402);
  int counted = 0;
  const int wanted = samples(40);
  for (int i = 0; i < wanted; ++i) {
    const int n = generator.predicates.between(4, 6);
    const std::string text = generator.specification(n);
    const std::string found = result(text, n, 3, counting());
    if (!is_answer(found)) continue;
    ++counted;
    ASSERT_EQ(found, result(text, n, 3, unreduced())) << "n = " << n << "\n" << text;
  }
  print({{"counted", counted}});
  EXPECT_GT(counted, wanted / 3);
}

TEST(GeneratedAlgorithms, HaveTheSameVerdictForAllRoundsAsForADistantBound) {
  constexpr Round distant = 10;
  AlgorithmGenerator generator(1403);
  std::map<std::string, int> tally;
  const int wanted = samples(40);
  for (int i = 0; i < wanted; ++i) {
    const int n = generator.predicates.between(1, 3);
    const std::string text = generator.specification(n);
    SCOPED_TRACE("n = " + std::to_string(n) + "\n" + text);
    const std::string expected = result(text, n, distant, unreduced());
    for (How how : {How(), counting()}) {
      how.depth = distant;
      how.seconds = 2;
      const std::string found = result(text, n, all_rounds, how);
      const bool later = expected == "holds" && (found.starts_with("fails ") || found.starts_with("error ")) &&
                         std::stoi(found.substr(found.find(' '))) > distant;
      if (!is_answer(found) || !is_answer(expected) || later) continue;
      ASSERT_EQ(found, expected) << how.encoding;
      tally["proved by " + how.encoding] += found == "holds" ? 1 : 0;
    }
  }
  print(tally);
  EXPECT_GT(tally["proved by auto"], wanted / 10);
  EXPECT_GT(tally["proved by counting"], wanted / 20);
}

TEST(GeneratedAlgorithms, HaveTheSameVerdictForAllSizesAsForEachSmallOne) {
  constexpr int largest = 5;
  AlgorithmGenerator generator(1404);
  generator.any_size = true;
  std::map<std::string, int> tally;
  const int wanted = samples(30);
  for (int i = 0; i < wanted; ++i) {
    const std::string text = generator.specification(largest);
    SCOPED_TRACE(text);
    const Round rounds = i % 3 == 0 ? all_rounds : 3;
    const Round searched = rounds == all_rounds ? 6 : rounds;
    Decision all;
    try {
      all = decided(std::get<Family>(check_of(text, all_processes).content), rounds, {{}, "auto", 1, searched});
    } catch (const InputError& error) {
      const std::string message = error.what();
      ASSERT_TRUE(message.starts_with("at n = ")) << message;
      EXPECT_CONTAINS(result(text, std::stoi(message.substr(message.find('=') + 1)), 2 * searched, unreduced()),
                      "error");
      continue;
    }
    ++tally[name_of(all.verdict)];
    if (all.verdict == Verdict::Unknown || (all.counterexample && !all.notes.empty())) continue;
    const Integer first = all.instance.empty() ? largest + 1 : all.instance.front().second;
    for (int n = 1; n <= largest && n < first; ++n) ASSERT_EQ(result(text, n, searched, unreduced()), "holds") << n;
  }
  print(tally);
  EXPECT_GT(tally["holds"], wanted / 15);
  EXPECT_GT(tally["fails"], wanted / 10);
}

TEST(GeneratedAlgorithms, AreSuspectsAtEachSizeAtWhichTheyFailAndIfExactAtNoOther) {
  AlgorithmGenerator generator(1405);
  generator.any_size = true;
  Session session;
  const Sizes sizes{session, {fresh_integer(session, "n")}};
  std::map<std::string, int> tally;
  const int wanted = samples(40);
  for (int i = 0; i < wanted; ++i) {
    const std::string text = generator.specification(2);
    const Family family = std::get<Family>(check_of(text, all_processes).content);
    std::optional<Suspects> suspects;
    try {
      suspects = suspects_of(std::get<Invariance>(family.statement.value()), 3, sizes);
    } catch (const Uncountable&) {
      continue;
    }
    ++tally[suspects->exact ? "exact" : "wider"];
    Arithmetic solver(session, "suspects");
    solver.require(suspects->formula);
    for (int n = 1; n <= 4; ++n) {
      const bool bad = result(text, n, 3, unreduced()) != "holds";
      if (!bad && !suspects->exact) continue;
      ASSERT_EQ(solver.solve(sizes.n() == n).has_value(), bad) << "n = " << n << "\n" << text;
    }
  }
  print(tally);
  EXPECT_GT(tally["exact"], wanted / 20);
  EXPECT_GT(tally["wider"], wanted / 20);
}

}  // namespace heardof::testing::generated_algorithms
