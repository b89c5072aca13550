// Claims for every n and every value of the parameters, and the conditions under which they hold.
#include <fmt/format.h>

#include "driver/every_n/instances.hpp"
#include "driver/every_n/resilience.hpp"
#include "driver/every_n/wording.hpp"
#include "support/generator.hpp"
#include "support/shell.hpp"
#include "support/tables.hpp"
#include "support/tally.hpp"
#include "terms/evaluate.hpp"

namespace heardof::testing::sizes {
namespace {

Family family_of(const std::string& text, int n = all_processes) { return std::get<Family>(check_of(text, n).content); }

Generator families(unsigned own_seed) {
  Generator generator(own_seed);
  generator.countable = generator.any_size = true;
  return generator;
}

Session& shared_session() {
  static Session session;
  return session;
}

std::string where(const Decision& decision) {
  std::string text;
  for (const auto& [name, value] : decision.instance)
    text += fmt::format("{}{}={}", text.empty() ? "" : " ", name, value);
  return text.empty() ? "-" : text;
}

// "fails 1 at n=3 F=1", "holds", the reason for an unknown verdict, or the input error.
std::string told(const std::string& text, int n = all_processes, Round rounds = all_rounds, Work work = 60 * million) {
  try {
    const Decision decision = decided(family_of(text, n), rounds, {{}, "auto", work});
    if (decision.verdict == Verdict::Unknown) return "unknown: " + decision.reason;
    return outcome(decision) + (decision.instance.empty() ? "" : " at " + where(decision));
  } catch (const InputError& error) {
    return fmt::format("error: {}", error.what());
  }
}

// By the clause encodings. An input error is "error".
std::string at_one_size(const Family& family, const Instance& instance, Round rounds) {
  try {
    return outcome(decided(family.at(instance), static_cast<int>(instance.front()), rounds, {{}, "auto", 5 * million}));
  } catch (const InputError& error) {
    return error.about_size() ? "unknown" : "error";
  }
}

// In their order.
std::vector<Instance> grid_of(const Family& family, Integer most_processes, Integer most) {
  std::vector<Instance> grid;
  for (Integer n = 1; n <= most_processes; ++n) grid.push_back({n});
  for (std::size_t i = 1; i < family.names.size(); ++i) {
    std::vector<Instance> longer;
    for (const Instance& start : grid) {
      for (Integer value = 0; value <= most; ++value) longer.emplace_back(start).push_back(value);
    }
    grid = std::move(longer);
  }
  std::erase_if(grid, [&](const Instance& values) { return !is_instance(family, values); });
  return grid;
}

TEST(AllSizes, EveryRowOfTheTableHasItsVerdictAndLeastInstance) {
  const std::vector<TableRow> rows = verdict_table("sizes");
  for (const TableRow& row : rows) {
    const Decision decision = decided(family_of(row.text), row.rounds);
    EXPECT_EQ(outcome(decision), row.outcome) << row.name;
    EXPECT_EQ(where(decision), row.instance) << row.name;
  }
  EXPECT_GT(rows.size(), 10U);
}

TEST(AllSizes, AFailureTooLargeToReplayIsUnknownAndNamed) {
  const std::string found = told("wait(n - 100000) valid for crash(n / 3)");
  EXPECT_TRUE(found.starts_with("unknown")) << found;
  EXPECT_CONTAINS(found, "n = 300003");
}

TEST(AllSizes, AnInstanceThatIsAnErrorIsNamedUnlessASmallerOneFails) {
  EXPECT_CONTAINS(told("assume n < 1 check total <= total"), "error: no instance meets");
  EXPECT_CONTAINS(told("parameter F assume n * n == 2 and F < n and n < 5 check total <= crash(F)"),
                  "error: no instance meets");
  EXPECT_CONTAINS(told("wait(0) valid for crash(5 - n)"), "error: at n = 6: the number of crashes is -1");
  EXPECT_CONTAINS(told("wait(0) valid for crash(5000 - n)"), "error: at n = 5001");
  EXPECT_CONTAINS(told("parameter F check wait(0) valid for product(size(heard) >= F)"), "error: at n = 1, F = 2");
  EXPECT_CONTAINS(told("wait(0) valid for every_round(heard_by(2) == all)"), "error: at n = 1");
  EXPECT_CONTAINS(told("wait(0) valid for union(B <= all where size(B) == 7 - n: total)"), "error: at n = 1");
  EXPECT_CONTAINS(told("parameter F check when(n / F >= 0) valid for total"),
                  "error: at n = 1, F = 0: division by zero");
  EXPECT_EQ(told("wait(n) valid for crash(5 - n)"), "fails 1 at n=1");
}

TEST(AllSizes, AMistakeThatShowsOnlyAtAFixedSizeIsNoProof) {
  EXPECT_CONTAINS(told("wait(n - 1) valid for union(i in 1..: crash_at(2 * i))"),
                  "error: at n = 1: cannot show that this settles or repeats");
  EXPECT_CONTAINS(told("wait(0) valid for union(X <= all where n > 2: product(n > 2)) | total"),
                  "error: at n = 1: this union has no instance");
  EXPECT_CONTAINS(told("wait(0) valid for union(X <= all where n != 3: total) | total"),
                  "error: at n = 3: this union has no instance");
}

TEST(AllSizes, TheMinimalStrategyOfAPredicateThatRemembersIsRefusedAsAtOneSize) {
  const std::string minimal = "minimal_oblivious(ho(when(size(heard(r - 1)) >= n - 1) & wait(n - 1), crash(1)))";
  EXPECT_CONTAINS(told(minimal + " <= wait(n)", all_processes, 2), "error: at n = 1: minimal_oblivious needs all");
}

TEST(AllSizes, ALimitOnSizeMakesNoInstanceAnError) {
  EXPECT_EQ(told("parameter F assume F > 5000 check wait(n - F) valid for crash(1)^F"), "holds");
  EXPECT_EQ(told("assume n > 5000 check wait(n - 1) valid for crash(1)"), "holds");
  const std::string found = told("parameter F assume F > 5000 check wait(n) valid for crash(1)^F");
  EXPECT_TRUE(found.starts_with("unknown")) << found;
  EXPECT_CONTAINS(found, "n = 1, F = 5001");
}

TEST(AllSizes, ASearchFindsFailuresAndNeverPassesForAProof) {
  EXPECT_EQ(told("wait(n - 3) valid for crash(n * n / 20)"), "fails 1 at n=9");
  const std::string found = told("parameter F check wait(n - F * F) valid for crash(F)", all_processes, 2, million);
  EXPECT_CONTAINS(found, "unknown: counting cannot express a product of two unknowns; no failure was found up to n = ");
}

TEST(AllSizes, FinitelyManyInstancesThatAllHoldAreAProof) {
  const std::string claim = " check when(3 * sum(p in heard: p) > sum(p in all: p)) valid for crash(F)";
  EXPECT_EQ(told("parameter F assume F <= 2" + claim, 6), "holds");
  EXPECT_EQ(told("parameter F" + claim, 6), "fails 1 at n=6 F=3");
  EXPECT_CONTAINS(told("parameter F check wait(n - F * F) valid for crash(F)", 3, 1, 8 * million), "unknown");
}

TEST(AllSizes, TheEdgesOfTheParametersCount) {
  EXPECT_EQ(told("parameter F check wait(1) valid for crash(F)"), "fails 1 at n=1 F=1");
  EXPECT_EQ(told("parameter F check wait(0 - F) valid for crash(F + n)"), "holds");
  EXPECT_EQ(told("parameter F check wait(n + F) valid for total"), "fails 1 at n=1 F=1");
  EXPECT_EQ(told("parameter F check wait(n + 1)^F valid for total"), "fails 1 at n=1 F=1");
  EXPECT_EQ(told("parameter F check wait(n + 1) * wait(0) valid for loss(F)"), "fails 1 at n=1 F=0");
  EXPECT_EQ(told("when(3 in heard) valid for total"), "fails 1 at n=1");
  EXPECT_EQ(told("assume n >= 3 check when(3 in heard) valid for total"), "holds");
  EXPECT_EQ(told("parameter F check minimal_conservative(crash(1))^F == minimal_conservative(crash(F))"),
            "fails 2 at n=1 F=0");
}

TEST(AllSizes, StrategiesThatRememberEverythingAreProvedPartByPart) {
  for (const char* claim :
       {"minimal_conservative(crash(F)) valid for crash(F)", "minimal_conservative(crash(1))^F valid for crash(F)",
        "minimal_conservative(crash(F)) ~> minimal_conservative(loss(F)) valid for crash(F) ~> loss(F)",
        "wait(n - F) dominates minimal_conservative(crash(F)) for crash(F)"})
    EXPECT_EQ(told(fmt::format("parameter F check {}", claim)), "holds") << claim;
}

TEST(AllSizes, SumsAndTestsOverThePastAreDecidedForAllRounds) {
  const std::string budget = "parameter K check when(sum(i in 1..r: n - size(heard(i))) <= 2 * K) valid for ";
  EXPECT_EQ(told(budget + "loss(K) ~> loss(K)"), "holds");
  EXPECT_EQ(told(budget + "loss(K)^omega"), "fails 3 at n=1 K=1");
  const std::string steady =
      "parameter F check when(forall i in 1..r: size(heard(i) & heard(i - 1)) >= n - F) valid for ";
  EXPECT_EQ(told(steady + "crash(F)"), "holds");
  EXPECT_EQ(told(steady + "crash(F)^omega"), "fails 2 at n=2 F=1");
}

// Stronger than comparing verdicts, which look no further than the least failure.
TEST(AllSizes, EveryInstanceThatFailsIsASuspectAndExactSuspectsFail) {
  Generator generator = families(1211);
  Generator whole(1215);
  whole.n = 3;
  whole.whole_language = whole.mistakes = whole.spelling.definitions = true;
  std::mt19937 random(seed(1212));
  std::map<std::string, int> seen;
  for (int sample = 0; sample < samples(100); ++sample) {
    const std::string text =
        sample % 5 < 3 ? generator.statement("$family") : whole.claim(static_cast<ClaimKind>(whole.between(0, 6)));
    const Round rounds = sample % 2 == 0 ? all_rounds : 1 + sample % 3;
    SCOPED_TRACE(fmt::format("rounds {}: {}", rounds, text));
    const Family family = family_of(text);
    Sizes sizes = sizes_of(family, shared_session());
    std::optional<Uncountable> nonlinear;
    sizes.assumed = domain_of(family, sizes, nonlinear);
    std::optional<OverApproximation> approximation;
    try {
      shared_session().within(2 * million, [&] { approximation = over_approximate(family, rounds, sizes); });
    } catch (const Uncountable&) {
      approximation.reset();
    }
    if (!approximation) continue;
    Candidates candidates(sizes, approximation->formula);
    std::vector<Instance> grid = grid_of(family, 5, 3);
    std::shuffle(grid.begin(), grid.end(), random);
    for (std::size_t i = 0; i < grid.size() && i < 10; ++i) {
      if (evaluate_constant(at_instance(family.well_formed, grid[i])).number == 0) continue;
      const bool candidate = candidates.any(is_at(sizes, grid[i]));
      if (candidate && !approximation->exact) continue;
      const std::string found = at_one_size(family, grid[i], rounds == all_rounds && !candidate ? 5 : rounds);
      ++seen[found.substr(0, 5)];
      EXPECT_TRUE(found == "unknown" || candidate == (found != "holds"))
          << instance_text(family, grid[i]) << ": " << found;
    }
  }
  fmt::print("compared {} claims: {} instances hold, and {} fail\n", seen["holds"] + seen["fails"], seen["holds"],
             seen["fails"]);
  EXPECT_GT(seen["holds"], samples(50));
  EXPECT_GT(seen["fails"], samples(30));
}

TEST(AllSizes, VerdictsAgreeWithTheSizesFromOneToEight) {
  Generator generator = families(1213);
  std::map<std::string, int> seen;
  for (int sample = 0; sample < samples(24); ++sample) {
    const std::string text = generator.statement("$family");
    const Round rounds = sample % 2 == 0 ? all_rounds : 2;
    SCOPED_TRACE(fmt::format("rounds {}: {}", rounds, text));
    const std::string verdict = told(text, all_processes, rounds, million);
    ++seen[verdict.substr(0, 5)];
    if (verdict.starts_with("unknown")) continue;
    const Family family = family_of(text);
    std::optional<Instance> least;
    if (verdict.starts_with("fails")) {
      const Decision decision = decided(family, rounds);
      if (!decision.notes.empty()) continue;
      least.emplace();
      for (const auto& entry : decision.instance) least->push_back(entry.second);
    }
    for (const Instance& instance : grid_of(family, verdict.starts_with("error") ? 0 : 8, 1 + sample % 2)) {
      if (least && instance > *least) break;
      const std::string found = at_one_size(family, instance, instance == least || rounds != all_rounds ? rounds : 3);
      EXPECT_TRUE(found == "unknown" || (instance == least ? verdict.starts_with(found) : found == "holds"))
          << verdict << ", but at " << instance_text(family, instance) << ": " << found;
      if (found == "unknown") break;
    }
  }
  fmt::print("compared {} claims: {} hold, and {} fail\n", seen["holds"] + seen["fails"], seen["holds"], seen["fails"]);
  EXPECT_GT(seen["holds"], samples(24) / 10);
  EXPECT_GT(seen["fails"], samples(24) / 4);
}

Expr condition_of(const Family& family, const std::string& text) {
  return Wording(family.names, sizes_of(family, shared_session())).parsed(text);
}

TEST(Resilience, GivesEachConditionOfTheTableAndNoLongerOne) {
  const auto rows = read_table("resilience");
  for (const auto& row : rows) {
    const Family family = family_of(row.at("claim"));
    const std::string found = resilience_of(family, all_rounds, {shared_session(), 1, {}, nullptr});
    EXPECT_LE(found.size(), row.at("condition").size()) << found;
    const Sizes sizes = sizes_of(family, shared_session());
    std::optional<Uncountable> nonlinear;
    const z3::expr differ =
        linear(condition_of(family, found), sizes) != linear(condition_of(family, row.at("condition")), sizes);
    EXPECT_FALSE(Candidates(sizes, domain_of(family, sizes, nonlinear)).any(differ)) << found;
  }
  EXPECT_GT(rows.size(), 3U);
}

TEST(Resilience, PrintedConditionsAgreeWithAGridOfInstances) {
  Generator generator = families(1214);
  int printed = 0;
  for (int sample = 0; sample < samples(60); ++sample) {
    const std::string text = generator.statement(sample % 2 == 0 ? "$family" : "$stalling_family");
    SCOPED_TRACE(text);
    const Family family = family_of(text);
    const Round rounds = 2 + sample % 2;
    std::string condition;
    try {
      shared_session().within(2 * million, [&] {
        condition = resilience_of(family, rounds, {shared_session(), 1, {}, nullptr});
      });
    } catch (const GaveUp&) {
      continue;
    } catch (const InputError&) {
      continue;
    }
    if (condition.empty()) continue;
    ++printed;
    const Expr said = condition_of(family, condition);
    for (const Instance& instance : grid_of(family, 5, 2)) {
      const std::string found = at_one_size(family, instance, rounds);
      if (found == "unknown") break;
      EXPECT_EQ(found == "holds", evaluate_constant(at_instance(said, instance)).number != 0)
          << "rounds " << rounds << ": " << text << "\n"
          << condition << "\n"
          << instance_text(family, instance) << ": " << found;
    }
  }
  fmt::print("compared {} claims\n", printed);
  EXPECT_GT(printed, samples(60) / 4);
}

using SizesCommand = InShell;

TEST_F(SizesCommand, ResilienceSaysWhereThereIsNoCondition) {
  const Finished done = run("heardof resilience -e 'parameter F check wait(n - F * F) valid for crash(F)'");
  EXPECT_EQ(done.status, 3);
  EXPECT_CONTAINS(done.out, "a product of two unknowns");
}

TEST_F(SizesCommand, DeriveGivesAThresholdForEveryN) {
  write("faults.ho", "parameter F\nparameter K\n");
  const auto derived = [&](const char* predicate) {
    return run(fmt::format("heardof derive faults.ho -n all -e '{}'", predicate));
  };
  EXPECT_CONTAINS(derived("(crash(1) ~> total)^F").out, "= wait(n - F)");
  EXPECT_CONTAINS(derived("crash(F)").out, "`guarantee` is exact");
  EXPECT_CONTAINS(derived("crash(F) * loss(K)").out, "= wait(n - F - K)");
  EXPECT_CONTAINS(derived("crash(F) | loss(K)").out, "= wait(min(n - F, n - K))");
  EXPECT_CONTAINS(derived("crash_at(2)^F").out, "does strictly better, as round 1 shows for n = 1, F = 1");
  EXPECT_CONTAINS(derived("product(1 in heard)").out, "= when(1 in heard)");
  EXPECT_EQ(derived("product(heard == all - {self})").status, 3);
}

}  // namespace
}  // namespace heardof::testing::sizes
