// Generated algorithms: each way of deciding against enumeration, and against the others beyond its reach.
#include <gtest/gtest.h>

#include <iostream>

#include "encodings/counting/local_states/over_approximation.hpp"
#include "support/checking.hpp"
#include "support/enumerate_runs.hpp"
#include "support/enumerator.hpp"
#include "support/generator.hpp"
#include "support/tally.hpp"

namespace heardof::testing::generated_algorithms {

How unreduced() { return {Techniques::none()}; }
How counting() { return {{}, "counting"}; }

Generator algorithms(unsigned own_seed) {
  Generator generator(own_seed);
  generator.whole_language = generator.countable = true;
  return generator;
}

std::string specification(Generator& generator, int n) {
  generator.n = n;
  generator.mistakes = generator.between(0, 4) == 0;
  return generator.statement("$algorithm");
}

/// "unknown" where there are too many runs, or the text is an input error before any run.
std::string enumerated(const std::string& text, int n, Round rounds) {
  try {
    return enumerated_outcome(std::get<Invariance>(statement_of(text, n)), n, rounds);
  } catch (const TooBig&) {
    return "unknown";
  } catch (const InputError&) {
    return "unknown";
  }
}

void print(const std::map<std::string, int>& tally) {
  for (const auto& [what, count] : tally) std::cout << what << ": " << count << "\n";
}

TEST(GeneratedAlgorithms, AgreeWithEnumerationUnderEachEncoding) {
  Generator generator = algorithms(1401);
  Tally tally;
  Tally counted;
  for (int i = 0; i < samples(300); ++i) {
    const int n = std::array{1, 2, 2, 2, 3, 3}.at(generator.between(0, 5));
    const Round rounds = generator.between(1, n == 3 ? 2 : 4);
    generator.countable = i % 4 != 0;
    const std::string text = specification(generator, n);
    SCOPED_TRACE(command_line(text, n, rounds));
    const std::string found = result_of(text, n, rounds);
    // An error that names no run is one of the predicate.
    const std::string expected = found == "error" || found == "refused" ? "unknown" : enumerated(text, n, rounds);
    tally.add(expected);
    if (!is_answer(expected)) continue;
    EXPECT_EQ(found, expected);
    EXPECT_EQ(result_of(text, n, rounds, unreduced()), expected);
    for (const char* encoding : {"lockstep", "timing"}) {
      if (!contains(text, "ho(")) continue;
      EXPECT_EQ(result_of(text, n, rounds, {{}, encoding}), expected) << encoding;
    }
    const std::string by_counting = result_of(text, n, rounds, counting());
    counted.add(is_answer(by_counting) ? "holds" : by_counting);
    EXPECT_TRUE(!is_answer(by_counting) || by_counting == expected)
        << "counting: " << by_counting << ", not " << expected;
  }
  tally.expect_shares(70, 15, 15);
  EXPECT_GT(3 * counted.compared(), tally.compared());
  EXPECT_GT(100 * tally.count("error"), tally.compared());
}

// The flag shows the value of one condition, so that no wrong value is hidden by the rest of an algorithm.
TEST(GeneratedAlgorithms, CountEachConditionOnProcessesAsEnumerationEvaluatesIt) {
  Generator generator = algorithms(1406);
  Tally tally;
  for (int i = 0; i < samples(600); ++i) {
    const int n = generator.n = generator.between(1, 3);
    const std::string text = generator.statement("$shown_condition");
    const std::string found = result_of(text, n, 1, counting());
    const std::string expected = is_answer(found) ? enumerated(text, n, 1) : found;
    tally.add(expected);
    EXPECT_TRUE(!is_answer(expected) || found == expected)
        << found << ": " << command_line(text, n, 1, "--encoding counting");
  }
  tally.expect_shares(50, 15, 15);
}

TEST(GeneratedAlgorithms, HideNoLateErrorBehindRoundsThatSeemToRepeat) {
  constexpr Round distant = 24;
  Generator generator = algorithms(1407);
  generator.mistakes = true;
  generator.latest = generator.longest = 9;
  Tally tally;
  for (int i = 0; i < samples(200); ++i) {
    const int n = generator.n = generator.between(1, 2);
    const std::string text = generator.statement("$unread_condition");
    const std::string expected = enumerated(text, n, distant);
    tally.add(expected);
    if (!is_answer(expected)) continue;
    for (How how : {How(), counting()}) {
      how.depth = distant;
      const std::string found = result_of(text, n, expected == "holds" || i % 2 == 0 ? distant : all_rounds, how);
      EXPECT_TRUE(!is_answer(found) || found == expected)
          << found << ", not " << expected << ": " << command_line(text, n, distant, "--encoding " + how.encoding);
    }
  }
  tally.expect_shares(70, 15, 0);
  EXPECT_GT(10 * tally.count("error"), tally.compared());
}

TEST(GeneratedAlgorithms, AreCountedAsClausesDecideThemAtLargerSizes) {
  Generator generator = algorithms(1402);
  int counted = 0;
  const int wanted = samples(40);
  for (int i = 0; i < wanted; ++i) {
    const int n = generator.between(4, 6);
    const std::string text = specification(generator, n);
    const std::string found = result_of(text, n, 3, counting());
    if (!is_answer(found)) continue;
    ++counted;
    ASSERT_EQ(found, result_of(text, n, 3, unreduced())) << "n = " << n << "\n" << text;
  }
  std::cout << "compared " << counted << " claims\n";
  EXPECT_GT(counted, wanted / 3);
}

TEST(GeneratedAlgorithms, HaveTheSameVerdictForAllRoundsAsForADistantBound) {
  constexpr Round distant = 10;
  Generator generator = algorithms(1403);
  std::map<std::string, int> tally;
  const int wanted = samples(40);
  for (int i = 0; i < wanted; ++i) {
    const int n = generator.between(1, 3);
    const std::string text = specification(generator, n);
    SCOPED_TRACE("n = " + std::to_string(n) + "\n" + text);
    const std::string expected = result_of(text, n, distant, unreduced());
    for (How how : {How(), counting()}) {
      how.depth = distant;
      how.work = 2 * million;
      const std::string found = result_of(text, n, all_rounds, how);
      const bool later = expected == "holds" && (found.starts_with("fails ") || found.starts_with("error ")) &&
                         std::stoi(found.substr(found.find(' '))) > distant;
      if (!is_answer(found) || !is_answer(expected) || later) continue;
      ASSERT_EQ(found, expected) << how.encoding;
      tally["compared"] += how.encoding == "auto" ? 1 : 0;
      tally["proved by " + how.encoding] += found == "holds" ? 1 : 0;
    }
  }
  print(tally);
  EXPECT_GT(tally["proved by auto"], wanted / 10);
  EXPECT_GT(tally["proved by counting"], wanted / 20);
}

TEST(GeneratedAlgorithms, HaveTheSameVerdictForAllSizesAsForEachSmallOne) {
  constexpr int largest = 5;
  Generator generator = algorithms(1404);
  generator.any_size = true;
  std::map<std::string, int> tally;
  const int wanted = samples(30);
  for (int i = 0; i < wanted; ++i) {
    const std::string text = specification(generator, largest);
    SCOPED_TRACE(text);
    const Round rounds = i % 3 == 0 ? all_rounds : 3;
    const Round searched = rounds == all_rounds ? 6 : rounds;
    Decision all;
    try {
      all = decided(std::get<Family>(check_of(text, all_processes).content), rounds, {{}, "auto", million, searched});
    } catch (const InputError& error) {
      const std::string message = error.what();
      ASSERT_TRUE(message.starts_with("at n = ")) << message;
      EXPECT_CONTAINS(result_of(text, std::stoi(message.substr(message.find('=') + 1)), 2 * searched, unreduced()),
                      "error");
      continue;
    }
    ++tally[name_of(all.verdict)];
    if (all.verdict == Verdict::Unknown || (all.counterexample && !all.notes.empty())) continue;
    const Integer first = all.instance.empty() ? largest + 1 : all.instance.front().second;
    for (int n = 1; n <= largest && n < first; ++n) ASSERT_EQ(result_of(text, n, searched, unreduced()), "holds") << n;
  }
  print(tally);
  EXPECT_GT(tally["holds"], wanted / 15);
  EXPECT_GT(tally["fails"], wanted / 10);
}

TEST(GeneratedAlgorithms, AreSuspectsAtEachSizeAtWhichTheyFailAndIfExactAtNoOther) {
  Generator generator = algorithms(1405);
  generator.any_size = true;
  Session session;
  const Sizes sizes{session, {fresh_integer(session, "n")}};
  std::map<std::string, int> tally;
  const int wanted = samples(40);
  for (int i = 0; i < wanted; ++i) {
    const std::string text = specification(generator, 2);
    const Family family = std::get<Family>(check_of(text, all_processes).content);
    if (!family.statement) continue;
    std::optional<OverApproximation> approximation;
    try {
      approximation = over_approximate(std::get<Invariance>(family.statement.value()), 3, sizes);
    } catch (const Uncountable&) {
      continue;
    }
    ++tally[approximation->exact ? "exact" : "wider"];
    Arithmetic solver(session, "suspects");
    solver.require(approximation->formula);
    for (int n = 1; n <= 4; ++n) {
      const bool bad = result_of(text, n, 3, unreduced()) != "holds";
      if (!bad && !approximation->exact) continue;
      ASSERT_EQ(solver.solve(sizes.n() == n).has_value(), bad) << "n = " << n << "\n" << text;
    }
  }
  print(tally);
  EXPECT_GT(tally["exact"], wanted / 20);
  EXPECT_GT(tally["wider"], wanted / 20);
}

}  // namespace heardof::testing::generated_algorithms
