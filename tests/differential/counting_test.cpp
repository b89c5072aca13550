// The counting encoding at one size, against enumeration and against the clause encodings.
#include <fmt/format.h>

#include "solver/arithmetic.hpp"
#include "solver/projection.hpp"
#include "support/enumerator.hpp"
#include "support/generator.hpp"
#include "support/shell.hpp"
#include "support/tables.hpp"
#include "support/tally.hpp"

namespace heardof::testing::counting {
namespace {

// "refused" where the claim is outside the encoding.
std::string counted(const std::string& text, int n, Round rounds, Techniques techniques = {},
                    Work work = 500 * thousand) {
  try {
    return outcome(text, n, rounds, {techniques, "counting", work});
  } catch (const InputError& error) {
    EXPECT_CONTAINS(error.what(), "counting encoding cannot express");
    return "refused";
  }
}

TEST(Counting, AnswersMostNamedRowsAndIsWrongOnNone) {
  for (const char* table : {"validity", "comparisons", "language", "edges"}) {
    int named = 0;
    int answered = 0;
    for (const TableRow& row : verdict_table(table)) {
      const bool random = row.name.starts_with("random");
      if (random && samples(1) == 1) continue;
      const std::string found = counted(row.text, row.processes, row.rounds, {}, 5 * million);
      EXPECT_TRUE(!is_answer(found) || found == row.outcome) << row.name << ": " << found;
      named += random ? 0 : 1;
      answered += !random && is_answer(found) ? 1 : 0;
    }
    fmt::print("{}: {} of {} named rows\n", table, answered, named);
    EXPECT_TRUE(2 * answered >= named || std::string_view(table) == "edges") << table;
  }
}

constexpr std::array kinds{ClaimKind::Validity,   ClaimKind::Validity, ClaimKind::HeardOf,    ClaimKind::Predicates,
                           ClaimKind::Strategies, ClaimKind::Families, ClaimKind::Domination, ClaimKind::Symmetry};

using Referee = std::function<std::string(const std::string&, int, Round)>;

void compare_with(const Referee& referee, unsigned own_seed, int count, int fewest, int most) {
  Generator generator(own_seed);
  generator.countable = true;
  std::map<std::string, int> seen;
  for (int sample = 0; sample < samples(count); ++sample) {
    const int n = generator.n = generator.between(fewest, most);
    const Round rounds = generator.between(2, n == 3 ? 3 : 4);
    generator.whole_language = generator.spelling.definitions = sample % 3 != 0;
    generator.lookahead = sample % 11 == 0 && n < 4 ? 1 : 0;
    const std::string text = generator.claim(kinds.at(sample % kinds.size()));
    SCOPED_TRACE(fmt::format("heardof check -n {} -r {} --encoding counting -e '{}'", n, rounds, text));
    std::string found;
    EXPECT_NO_THROW(found = counted(text, n, rounds, generator.between(0, 1) == 0 ? Techniques() : Techniques::none(),
                                    250 * thousand));
    const std::string expected = is_answer(found) ? referee(text, n, rounds) : "unknown";
    ++seen[expected.substr(0, 5)];
    EXPECT_TRUE(expected == "unknown" || found == expected) << found << ", not " << expected;
  }
  fmt::print("compared {} claims: {} hold, {} fail, {} were not compared\n", seen["holds"] + seen["fails"],
             seen["holds"], seen["fails"], seen["unkno"]);
  EXPECT_GT(seen["holds"], samples(count) / 10);
  EXPECT_GT(seen["fails"], samples(count) / 10);
}

TEST(Counting, AgreesWithEnumeration) {
  const auto enumerated = [](const std::string& text, int n, Round rounds) -> std::string {
    try {
      const auto failure = Enumerator(n).least_failure(claim_of(text, n), rounds);
      return failure ? fmt::format("fails {}", *failure) : "holds";
    } catch (const TooBig&) {
      return "unknown";
    }
  };
  compare_with(enumerated, 1201, 80, 2, 3);
}

TEST(Counting, AgreesWithClausesPastEnumeration) {
  const auto by_clauses = [](const std::string& text, int n, Round rounds) {
    return outcome(text, n, rounds, {{}, "auto", 2 * million});
  };
  compare_with(by_clauses, 1202, 64, 4, 7);
}

TEST(Counting, FindsALateRoundWithoutWritingOutThoseBefore) {
  EXPECT_EQ(counted("wait(n) valid for total ~> crash_at(700)", 4, all_rounds, {}, 60 * million), "fails 700");
  EXPECT_EQ(counted("when(r % 7 != 0 or heard == all) valid for product(r % 5 != 0 implies heard == all)", 20, 99, {},
                    60 * million),
            "fails 35");
}

TEST(Counting, TakesAConditionThatIsTooLargeForClauses) {
  const std::string meet = "every_round(forall p in all: forall q in all: size(heard_by(p) & heard_by(q)) > 0)";
  EXPECT_EQ(outcome("ho(wait(201), crash(3)) <= " + meet, 400, all_rounds), "holds");
  EXPECT_EQ(outcome("ho(wait(200), crash(3)) <= " + meet, 400, all_rounds), "fails 1");
}

TEST(Projection, ImpliesThatTheHiddenUnknownsHaveValues) {
  Session session;
  Generator random(1203);
  const std::array x{fresh_integer(session, "x"), fresh_integer(session, "y"), fresh_integer(session, "a"),
                     fresh_integer(session, "b")};
  const auto term = [&] {
    z3::expr sum = session.z3().int_val(random.between(-6, 6));
    for (const z3::expr& unknown : x) sum = sum + random.between(-3, 3) * unknown;
    const int form = random.between(0, 7);
    return form == 0 ? sum / 3 : form == 1 ? z3::mod(sum, 4) - 1 : form == 2 ? z3::ite(x[0] < x[2], sum, x[1]) : sum;
  };
  int points = 0;
  for (int sample = 0; sample < samples(40); ++sample) {
    const z3::expr formula = term() <= 0 && (term() == 0 || term() > 0) && term() != 0 && !(term() < 0);
    Arithmetic solver(session, "test");
    const auto model = solver.solve(formula);
    if (!model) continue;
    const z3::expr shadow =
        project(formula, *model, [&](const z3::expr& e) { return z3::eq(e, x[0]) || z3::eq(e, x[1]); });
    for (int i = 0; i < 12; ++i) {
      const z3::expr point = x[2] == model->eval(x[2], true) + random.between(-2, 2) &&
                             x[3] == model->eval(x[3], true) + random.between(-2, 2);
      if (!solver.solve(point && shadow)) continue;
      ++points;
      EXPECT_TRUE(solver.solve(point && formula)) << formula << "\n" << shadow;
    }
  }
  EXPECT_GT(points, 50);
}

using CountingCommand = InShell;

TEST_F(CountingCommand, RefusesWithThePartThatIsInTheWay) {
  const Finished done =
      run("heardof check -n 9 -r 2 --encoding counting -e 'when(sum(p in heard: p) > 9) valid for crash(1)'");
  EXPECT_EQ(done.status, 2);
  EXPECT_CONTAINS(done.err,
                  ":1:10: error: the counting encoding cannot express arithmetic on the numbers of processes");
}

TEST_F(CountingCommand, ItsFormulaDoesNotGrowWithN) {
  const auto size_at = [&](int n) {
    const Finished done =
        run(fmt::format(R"sh(heardof check "$SOURCE/benchmarks/families/counted.ho" -n {} --stats --encoding counting \
                               --format json | grep -oP '"(variables|clauses)": ?\d+')sh",
                        n));
    EXPECT_EQ(done.err, "");
    return done.out;
  };
  EXPECT_CONTAINS(size_at(10), "variables");
  EXPECT_EQ(size_at(10), size_at(1000));
}

}  // namespace
}  // namespace heardof::testing::counting
