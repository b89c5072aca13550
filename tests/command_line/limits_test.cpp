// Large sizes get their answer, or an unknown that names a limit.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <string>

#include "support/checking.hpp"
#include "support/shell.hpp"

namespace heardof::testing {
namespace {

class LargeSizes : public InShell {
 protected:
  std::string checked(const std::string& text, const std::string& n, const std::string& rounds) {
    write("large.ho", text);
    const Finished finished = run(fmt::format("heardof check large.ho -n {} -r {}", n, rounds));
    return finished.out + finished.err;
  }

  /// `{0}` in the pattern stands for each number from 1 to `count`.
  static std::string times(int count, const std::string& pattern) {
    std::string text;
    for (int i = 1; i <= count; ++i) text += fmt::format(fmt::runtime(pattern), i);
    return text;
  }

  static std::string keeps(const std::string& algorithm, const std::string& condition,
                           const std::string& predicate = "total") {
    return fmt::format("algorithm a {{ {} }} check a keeps {} under {}", algorithm, condition, predicate);
  }

  const std::string counter = "var x = 0 round { x := x + 1 }";
};

TEST_F(LargeSizes, ALongResendIsDecidedWhereNearRoundsSettleIt) {
  EXPECT_EQ(outcome("wait(n) valid for loss(1) with resend(1000000000)", 3, 2), "holds");
  EXPECT_EQ(outcome("wait(n) valid for total with halts(1), resend(1000000000)", 3, 2), "fails 1");
  EXPECT_EQ(outcome("when(self != 1) valid for total with resend(1000)", 3, 2), "fails 1");
}

TEST_F(LargeSizes, ALongResendNamesItsLimit) {
  EXPECT_CONTAINS(checked("check when(self != 1) valid for total with resend(1000000000)", "3", "2"),
                  "past the limit of 3333 for 3 processes");
  EXPECT_CONTAINS(
      checked("check when(self != 1 and size(heard(1..r)) >= 2) valid for total with resend(1000000000)", "3", "2"),
      "past the limit of 182 for 3 processes");
}

TEST_F(LargeSizes, OtherSettingsAndFaultsMayBeHuge) {
  EXPECT_EQ(outcome("wait(n - 1) valid for loss(1) with restarts(1000000000)", 3, 2), "fails 1");
  EXPECT_EQ(outcome("wait(n - 1) valid for loss(1000000000) with buffer(1000000000)", 3, 2), "fails 1");
  EXPECT_EQ(outcome("wait(n - 1) progresses for total with halts(1000000000), byzantine(1000000000)", 3, 2), "fails 1");
  EXPECT_EQ(outcome("wait(n - 1) valid for crash(1000000000)", 3, 2), "fails 1");
}

TEST_F(LargeSizes, AWideDomainIsDecidedIfLittleOfItMatters) {
  const std::string wide = "var x in 1..19000 round { x := x }";
  EXPECT_CONTAINS(checked(keeps(wide, "forall p in all: x[p] >= 1"), "30", "2"), "holds for n = 30");
  EXPECT_CONTAINS(checked(keeps(wide, "x[1] == x[2]"), "30", "2"), "fails for n = 30 in round 1");
}

TEST_F(LargeSizes, AWideDomainNamesItsLimit) {
  const std::string wide = "var x in 1..19000 round { x := x }";
  EXPECT_CONTAINS(checked(keeps(wide, "forall p in all: x[p] == x[1]"), "30", "2"),
                  "past the limit of 120000 possible values in all");
  EXPECT_CONTAINS(checked(keeps(wide, "x[1] >= 1"), "30", "100"), "past the limit of 6000000 possible values");
  EXPECT_CONTAINS(checked(keeps("var x in 1..190000 round { x := x }", "x[1] == x[2]"), "1000", "2"),
                  "past the limit of 20000 possible values");
}

TEST_F(LargeSizes, ARoundOfAnAlgorithmHasALimitOnItsSteps) {
  const std::string least = "var x in 1..19000 round { x := min({v in 1..19000 where exists q in heard: x[q] == v}) }";
  EXPECT_CONTAINS(checked(keeps(least, "x[1] == x[2]"), "30", "2"), "past the limit of 40000000 steps");
  const std::string pairs = "forall i in 1..100000: forall j in 1..100000: i != 0 and j != 0 or x[1] == 0";
  EXPECT_CONTAINS(checked(keeps(counter, pairs), "2", "2"), "past the limit of 40000000 steps");
}

TEST_F(LargeSizes, ManyVariablesAreTooManyStatesToList) {
  EXPECT_CONTAINS(checked(keeps(times(64, "var x{0} in 0..1 ") + "round { x1 := x2 }", "x1[1] <= 1"), "3", "all"),
                  "too many states to list");
  const std::string choices = times(64, "var x{0} = 0 ") + "round { " + times(64, "x{0} := any(0..1) ") + "}";
  EXPECT_CONTAINS(checked(keeps(choices, "x1[1] <= 1"), "3", "all"), "'fixed point' reached its limit on work");
}

TEST_F(LargeSizes, InstancesAreDecidedOneByOneUpToALimit) {
  const auto up_to = [&](int most, const std::string& rule) {
    return checked(
        fmt::format("parameter A parameter B parameter C assume n == 2 and A <= {0} and B <= {0} and C <= {0} "
                    "check when({1}) valid for total",
                    most, rule),
        "all", "1");
  };
  EXPECT_CONTAINS(up_to(200, "size(heard) * size(heard) + A * B * C >= 1"), "past the limit of 4000");
  EXPECT_CONTAINS(up_to(5, "size(heard) * size(heard) + A * B * C >= 1"), "216 decided one by one");
  const std::string failure = up_to(5, "size(heard) * size(heard) + A * B * C != 34");
  EXPECT_CONTAINS(failure, "A = 2, B = 3, C = 5");
  EXPECT_FALSE(contains(failure, "undecided"));
}

TEST_F(LargeSizes, NestedOnceIsLinear) {
  const auto nested = [](const std::string& inner) { return times(6, "once(") + inner + times(6, ")"); };
  EXPECT_CONTAINS(checked(keeps(counter, "not " + nested("x[1] == 500")), "2", "1000"), "in round 500");
  EXPECT_CONTAINS(checked(keeps(counter, "r < 500 or " + nested("x[1] < 0")), "2", "1000"), "in round 500");
}

TEST_F(LargeSizes, AnInnerOnceKeepsRoundsAndVariablesApart) {
  EXPECT_EQ(outcome(keeps(counter, "not once(forall p in all: once(x[p] == 2 * p))"), 3, 20), "fails 6");
  EXPECT_EQ(outcome(keeps(counter, "not once(exists p in all: once(x[p] == 9 - 2 * p))"), 3, 20), "fails 3");
  const std::string late = keeps(counter, "not once(seen and previous(seen))");
  EXPECT_EQ(outcome("def seen = once(x[1] == 4) " + late, 2, 20), "fails 5");
}

TEST_F(LargeSizes, AnAlgorithmMayFailLate) {
  EXPECT_CONTAINS(checked(keeps(counter, "x[1] < 10000"), "2", "10000"), "fails for n = 2 in round 10000");
  EXPECT_CONTAINS(checked(keeps(counter, "x[1] < 10000", "crash(1)"), "3", "10000"), "fails for n = 3 in round 10000");
}

}  // namespace
}  // namespace heardof::testing
