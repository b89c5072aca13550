#include <fmt/format.h>
#include <gtest/gtest.h>

#include "heardof/heardof.hpp"
#include "support/checking.hpp"

namespace heardof::testing {
namespace {

/// The value of a constant condition.
bool is_true(const std::string& condition) {
  const Expr e = strategy_of(fmt::format("when({})", condition), 4)->expr;
  EXPECT_TRUE(e->constant()) << condition;
  return e->number != 0;
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

TEST(Values, OperatorsBindAndRoundAsDocumented) {
  for (const char* condition : {"1 + 2 * 3 == 7",
                                "7 / 2 == 3",
                                "-7 / 2 == -4",
                                "-7 % 3 == 2",
                                "7 % -3 == -2",
                                "10 - 3 - 2 == 5",
                                "1..1 + 2 == {1, 2, 3}",
                                "{1} | {2} & {3} == {1}",
                                "all - {1} - {2} == {3, 4}",
                                "{1} <= all",
                                "{1} < all and not all < all",
                                "3..2 == {}",
                                "5 not in all",
                                "not 1 == 2",
                                "true or false and false",
                                "false implies false implies false",
                                "forall x in all: x > 0 and x <= n",
                                "exists x in all, y in all where x != y: x + y == 3",
                                "sum(x in 1..4: x * x) == 30",
                                "[5, 6][2] == 6",
                                "size([5, 6]) == 2",
                                "[{1}, {2}][2] == {2}",
                                "500 in 1..1000000000000",
                                "n > 4 implies 1 / (n - 4) > 0"}) {
    EXPECT_TRUE(is_true(condition)) << condition;
  }
  EXPECT_FALSE(is_true("(true or false) and false"));
}

TEST(Terms, PowerBindsTightestAndUnionLoosest) {
  const auto reads_as = [](const char* a, const char* b) { return same(predicate_of(a, 3), predicate_of(b, 3)); };
  EXPECT_TRUE(
      reads_as("total | loss(1) ~> crash(1) * loss(2)^omega", "total | (loss(1) ~> (crash(1) * (loss(2)^omega)))"));
  EXPECT_FALSE(reads_as("total | loss(1) ~> crash(1)", "(total | loss(1)) ~> crash(1)"));
  EXPECT_TRUE(reads_as("crash(1)^2 * crash(1)^0", "crash(1) * crash(1) * total"));
  EXPECT_TRUE(reads_as("total ∪ loss(1) ⇝ crash(1) ⊗ loss(2)^ω", "total | loss(1) ~> crash(1) * loss(2)^omega"));
  EXPECT_TRUE(is_true("1 ≤ 2 and 2 ≥ 1 and 1 ≠ 2 and {1} ⊆ all and 1 ∈ all and 3 − 1 == 2"));
}

TEST(Definitions, TakeParametersOfEveryKindInAnyOrder) {
  EXPECT_EQ(outcome("check quorum(F) valid for twice(crash(1)) strategy quorum(k) = wait(n - k) predicate twice(P) = P "
                    "* P const F = 2",
                    4, 3),
            "holds");
  EXPECT_EQ(outcome("predicate after(r) = union(i in r..: crash_at(i)) check wait(n) valid for after(3)", 3, 5),
            "fails 3");
  EXPECT_EQ(
      outcome("def has(S) = forall x in S: x in heard check when(forall x in {1}: has({x + 1})) == when(2 in heard)", 3,
              2),
      "holds");
}

TEST(Unions, RangeOverNumbersOpenRangesAndSets) {
  EXPECT_EQ(outcome("union(i in 2..3: crash_at(i)) == crash_at(2) | crash_at(3)", 3, 4), "holds");
  EXPECT_EQ(outcome("wait(n - 1) valid for union(i in 1.., j in i + 5..: crash_at(i) * crash_at(j))", 3, 9), "fails 6");
  EXPECT_EQ(outcome("minimal_oblivious(union(i in 1.. where i % 50 == 0: crash_at(i))) == wait(n - 1)", 3, 1), "holds");
  EXPECT_EQ(outcome("union(k in 1..2, q <= all where size(q) == k: when(q <= heard)) == wait(1)", 3, 2), "holds");
  EXPECT_EQ(
      outcome("wait(n - 33) valid for union(bad <= all where size(bad) <= 33: product(all - bad <= heard))", 100, 5),
      "holds");
  EXPECT_EQ(
      outcome("union(q <= all where size(q) == 2: ho(when(q <= heard), total)) <= product(size(heard) >= 2)", 3, 2),
      "holds");
  EXPECT_EQ(outcome("union(q <= all where size(q) == 2: ho(when(q <= heard), crash_at(2))) <= product(true)", 3, 2),
            "fails 2");
}

TEST(Terms, AHeardOfPredicateCanStandUnderAMinimalStrategy) {
  EXPECT_EQ(outcome("minimal_oblivious(ho(wait(n - 2), crash_at(5))) == wait(n - 2)", 3, 2), "holds");
  EXPECT_EQ(outcome("minimal_oblivious(ho(minimal_conservative(crash_at(3)), crash_at(3))) == wait(n - 1)", 3, 2),
            "holds");
  EXPECT_EQ(outcome("minimal_oblivious(ho(wait(n), crash_at(5))) == wait(n)", 3, 2), "fails 1");
}

TEST(Errors, ShowThePlaceTheLineAndTheNameThatWasMeant) {
  EXPECT_EQ(error_of("processes 3\ncheck\twait(n) valid for crsh(1)"),
            "<specification>:2:25: error: unknown name 'crsh'; did you mean 'crash'?\n"
            "  check wait(n) valid for crsh(1)\n"
            "                          ^~~~\n");
  EXPECT_CONTAINS(error_of("const été = 1 check wait(ete + ?) valid for total"), ":1:32: ");
}

TEST(Errors, SayWhatIsWrong) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"wait(n) valid for", "the text ends"},
      {"wait(n) vaild for total", "did you mean 'valid'?"},
      {"total valid for total", "expected a strategy, and this is a predicate"},
      {"wait(n) | total is oblivious", "expected a strategy"},
      {"wait(all) valid for total", "expected a number, and this is a set"},
      {"wait(1, 2) valid for total", "takes 1 argument, and is given 2"},
      {"when(1 < 2 < 3) is oblivious", "'and' between two comparisons"},
      {"when(r = 1) is oblivious", "did you mean '=='?"},
      {"when(true && true) is oblivious", "did you mean 'and'?"},
      {"const a = b const b = a check total is symmetric", "in terms of itself"},
      {"const a = 1 const a = 2 check total is symmetric", "defined twice"},
      {"const a = r check total is symmetric", "a constant cannot read"},
      {"check a: total is symmetric check a: total is symmetric", "two checks are named"},
      {"processes 3", "nothing to check"},
      {"product(1 in heard(r - 1)) is symmetric", "heard(i) belongs in 'when'"},
      {"when(1 in heard_by(1)) is oblivious", "heard_by belongs in every_round"},
      {"every_round(1 in heard) is symmetric", "use heard_by(p)"},
      {"crash(-1) is symmetric", "must be at least 0"},
      {"crash_at(0) is symmetric", "must be at least 1"},
      {"union(i in 0..: crash_at(i)) is symmetric", "rounds start at 1"},
      {"union(i in 1..: crash_at(i * i)) is symmetric", "settles or repeats"},
      {"union(i in 1..: ho(wait(1), crash_at(i))) is symmetric", "give the range an end"},
      {"minimal_oblivious(product(size(heard) * r * r >= r)) is oblivious", "settle or repeat"},
      {"when(1 in heard(2 * r)) is oblivious", "limit on look-ahead"}};
  for (const auto& [text, message] : cases) EXPECT_CONTAINS(error_of(text), message);
}

TEST(Errors, AKeywordInTheWrongCaseIsCalledThat) {
  for (const char* text :
       {"processes 3 Check total is symmetric", "wait(n) VALID for total", "wait(n) valid For total",
        "Wait(n) valid for total", "when(true AND true) is oblivious", "when(Forall p in all: true) is oblivious",
        "check NOT total is symmetric", "total^Omega is symmetric", "total is Symmetric",
        "Union(i in 1..2: total) is symmetric", "Processes 3"}) {
    EXPECT_CONTAINS(error_of(text), "upper and lower case differ");
  }
}

TEST(Errors, AnEmptyPredicateNamesItsRoundEvenPastTheBound) {
  EXPECT_CONTAINS(error_of("product(r != 17) is symmetric"), "allows nothing in round 17");
  EXPECT_CONTAINS(error_of("wait(1) valid for crash(1) ~> product(size(heard) >= r)"), "allows nothing in round 4");
  EXPECT_CONTAINS(error_of("product(size(heard) >= r * r) is symmetric", 3, 1), "allows nothing in round 2");
  EXPECT_CONTAINS(error_of("every_round(heard_by(1) != heard_by(1)) is symmetric"), "allows nothing in round 1");
  EXPECT_CONTAINS(error_of("product(self < 3) is symmetric"), "at process 3");
  EXPECT_CONTAINS(error_of("union(s <= all: product(heard < s)) is symmetric"), "for some sets");
  EXPECT_CONTAINS(error_of("union(s <= all where size(s) > n: total) is symmetric"), "no instance");
  EXPECT_CONTAINS(error_of("union(i in 1.. where i < 0: total) is symmetric"), "no instance");
  EXPECT_CONTAINS(error_of("union(i in 2..1: total) is symmetric"), "no instance");
}

TEST(Errors, OverflowDivisionByZeroAndBadIndicesAreErrorsWhereTheyCanBeReached) {
  EXPECT_CONTAINS(error_of("wait(9223372036854775807 + 1) valid for total"), "overflow");
  EXPECT_CONTAINS(error_of("wait(99999999999999999999) valid for total"), "overflow");
  EXPECT_CONTAINS(error_of("when(size(heard) * 9223372036854775807 > 0) valid for total"), "overflow");
  EXPECT_CONTAINS(error_of("when(r * 9223372036854775807 > 0) valid for total"), "overflow");
  EXPECT_CONTAINS(error_of("wait(1 / 0) valid for total"), "division by zero");
  EXPECT_CONTAINS(error_of("when(n / size(heard) <= 2) valid for total"), "division by zero");
  EXPECT_CONTAINS(error_of("when(1 % (r - 2) == 0) valid for total"), "division by zero, in round 2");
  EXPECT_CONTAINS(error_of("when(sum(p in heard: [1, 2][p]) > 0) valid for total"), "out of range");
  EXPECT_EQ(outcome("when(size(heard) > 0 and n / size(heard) <= 1) valid for crash(1)", 3, 2), "holds");
}

TEST(Limits, InputPastOneIsRefusedAndSaysSo) {
  std::string doubling = "def d0 = size(heard)";
  for (int i = 1; i <= 40; ++i) doubling += fmt::format(" def d{0} = d{1} + d{1}", i, i - 1);
  for (const std::string& text :
       {repeated("(", 100'000) + "total", repeated("not ", 100'000) + "total",
        "total" + repeated(" | total", 100'000) + " is symmetric", "total" + repeated("^omega", 900) + " is symmetric",
        repeated("# a comment\n", 100'000), doubling + " check wait(d40) is oblivious"}) {
    EXPECT_CONTAINS(error_of(text).substr(0, 400), "limit");
  }
  for (const char* text :
       {"crash(1)^1000000 is symmetric", "((crash(1)^2000)^2000)^2000 is symmetric",
        "wait(size(1..1000000000)) is oblivious", "union(i in 1..100000, j in 1..100000: total) is symmetric",
        "wait(sum(i in 1..100000: sum(j in 1..100000: i + j))) is oblivious",
        "when(forall i in 1..9999: forall j in 1..9999: i + j in heard) is oblivious",
        "union(a in 1.., b in 1.., c in 1.., d in 1.., e in 1.., f in 1.., g in 1..: crash_at(a)) is symmetric"}) {
    EXPECT_CONTAINS(error_of(text), "limit");
  }
  EXPECT_CONTAINS(error_of("total is symmetric", 5000), "limit");
  EXPECT_CONTAINS(error_of("product(sum(p in heard: p) > 499500) <= crash(2)^omega ~> loss(3)", 1000, 1000),
                  "size of a formula");
  EXPECT_CONTAINS(error_of("when(1 in heard(r + 1)) valid for total", 1000, 1000), "size of a formula");
}

TEST(Warnings, PointAtWhatIsProbablyNotMeant) {
  const auto warning = [](const char* text) {
    const Report report = check(text, {.processes = 3, .rounds = 1});
    return report.warnings.empty() ? "" : report.warnings.front();
  };
  EXPECT_CONTAINS(warning("when(4 in heard) is oblivious"), "there is no process 4");
  EXPECT_CONTAINS(warning("when(self != 7) is oblivious"), "there is no process 7");
  EXPECT_CONTAINS(warning("product(heard == all - {5}) is symmetric"), "there is no process 5");
  EXPECT_CONTAINS(warning("const F = 1 check total is symmetric"), "'F' is defined and never used");
  EXPECT_CONTAINS(warning("wait(4) is oblivious"), "only 3 processes");
  EXPECT_EQ(warning("when(3 in heard and size(heard) < 7) is oblivious"), "");
}

TEST(Files, GiveTheCleanResultHoweverTheyWereSaved) {
  const std::u16string clean =
      u"# café ’\nprocesses 3\nrounds 3\nconst é = 1\ncheck déjà: wait(n - é) valid for crash_at(2)^2\n";
  const auto replaced = [&](char16_t from, const std::u16string& to) {
    std::u16string text;
    for (const char16_t c : clean) text += c == from ? to : std::u16string(1, c);
    return text;
  };
  const auto utf8 = [](const std::u16string& text) {
    std::string bytes;
    for (const unsigned c : text) {
      if (c >= 0x800) bytes += {static_cast<char>(0xE0 | c >> 12), static_cast<char>(0x80 | (c >> 6 & 0x3F))};
      if (c >= 0x80 && c < 0x800) bytes += static_cast<char>(0xC0 | c >> 6);
      bytes += static_cast<char>(c < 0x80 ? c : 0x80 | (c & 0x3F));
    }
    return bytes;
  };
  const auto units = [](const std::u16string& text, const std::vector<int>& shifts) {
    std::string bytes;
    for (const char16_t c : text) {
      for (const int shift : shifts) bytes += static_cast<char>(c >> shift);
    }
    return bytes;
  };
  const std::string expected = check(utf8(clean)).checks.at(0).text;
  EXPECT_CONTAINS(expected, "déjà");
  for (const std::string& bytes :
       {utf8(u"\uFEFF" + clean), units(u"\uFEFF" + clean, {0, 8}), units(u"\uFEFF" + clean, {8, 0}),
        units(clean, {0, 8}), units(clean, {8, 0}), units(replaced(u'’', u"\x81"), {0}),
        units(replaced(u'’', u"\x92"), {0}), utf8(replaced('\n', u"\r\n")), utf8(replaced('\n', u"\r")),
        utf8(replaced(' ', u"\t")), utf8(replaced(' ', u"\u00A0")), utf8(replaced(' ', u"\u202F"))}) {
    EXPECT_EQ(check(bytes).checks.at(0).text, expected);
  }
  EXPECT_EQ(check(utf8(replaced('-', u"\u2212"))).checks.at(0).round, 2);
  EXPECT_CONTAINS(error_of("processes 3\rrounds 2\r\ncheck ?"), ":3:7: ");
}

}  // namespace
}  // namespace heardof::testing
