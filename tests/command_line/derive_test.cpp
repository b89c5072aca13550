#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "support/checking.hpp"
#include "support/enumerator.hpp"
#include "support/generator.hpp"
#include "support/shell.hpp"

namespace heardof::testing {
namespace {

using nlohmann::json;

class Derive : public InShell {
 protected:
  json derived(const std::string& predicate, int n, const std::string& flags = "") {
    const Finished done = run(fmt::format("heardof derive -n {} --format json {} -e '{}'", n, flags, predicate));
    EXPECT_EQ(done.status, 0) << predicate << "\n" << done.err;
    return json::parse(done.out);
  }
};

TEST_F(Derive, GivesTheFirstEightRowsOfTableOneForAllRounds) {
  for (const auto& [n, most] : {std::pair(7, 2), std::pair(31, 10), std::pair(100, 33)}) {
    for (const char* one :
         {"crash(1)", "(crash(1) ~> total)", "((crash(1) ~> total) | crash(1))", "(crash(1)^omega)"}) {
      for (const int faults : {1, most}) {
        const std::string predicate = fmt::format("{}^{}", one, faults);
        json answer = derived(predicate, n);
        EXPECT_EQ(answer["strategy"], fmt::format("wait(n - {})", faults));
        EXPECT_EQ(answer["heard_of"], fmt::format("product(size(heard) >= n - {})", faults));
        EXPECT_EQ(answer["bound"], "exact");
        EXPECT_EQ(answer["dominates_all"], "holds");
        EXPECT_EQ(answer["all_rounds"], true);
        EXPECT_EQ(outcome(fmt::format("wait(n - {}) valid for {}", faults, predicate), n, all_rounds), "holds");
        EXPECT_EQ(outcome(fmt::format("ho(wait(n - {0}), {1}) == product(size(heard) >= n - {0})", faults, predicate),
                          n, all_rounds),
                  "holds");
      }
    }
  }
}

TEST_F(Derive, ReportsTheLastThreeRowsAsStrictUpperBoundsWithAWitness) {
  for (const auto& [predicate, faults] :
       {std::pair("union(i in 3..: crash_at(i))", 1), std::pair("union(i in 3..: crash_at(i)^2)", 2),
        std::pair("union(i in 1.., j in 1.. where i != j: crash_at(i) * crash_at(j))", 2)}) {
    json answer = derived(predicate, 7);
    EXPECT_EQ(answer["heard_of"], fmt::format("product(size(heard) >= n - {})", faults));
    EXPECT_EQ(answer["bound"], "strict_upper");
    EXPECT_EQ(answer["dominates_conservative"]["counterexample"]["kind"], "execution");
  }
}

TEST_F(Derive, GivesACoverWhereNoThresholdFits) {
  EXPECT_EQ(derived("product(heard == all - {1} or heard == all)", 40, "-r 1")["strategy"], "when((2..40) <= heard)");
  EXPECT_EQ(derived("product(size(heard) == n - 2 or heard == all)", 9, "-r 1")["strategy"],
            "when(size(heard) == n - 2 or size(heard) >= n)");
}

TEST_F(Derive, SaysWhenTheProductIsMoreThanTheStrategyGenerates) {
  json answer = derived("product(heard == all - {self})", 3);
  EXPECT_EQ(answer["generates_exactly"]["verdict"], "fails");
  EXPECT_EQ(answer["contains_total"]["verdict"], "fails");
  EXPECT_EQ(answer["bound"], "strict_upper");
}

TEST_F(Derive, ItsTextCanBePastedBack) {
  const Finished done = run(R"sh(
    heardof derive examples/protocols/stake.ho >derived.ho
    heardof check - -e 'a: minimal == quorum' -e 'b: ho(minimal, silent_stake) == guarantee' --only a --only b \
      < <(cat examples/protocols/stake.ho derived.ho))sh");
  EXPECT_EQ(done.status, 0) << done.out << done.err;
  EXPECT_CONTAINS(read("derived.ho"), "<= heard");
}

TEST_F(Derive, RandomStrategiesAreTheMinimalOnesByEnumeration) {
  Generator generator(800);
  generator.n = 3;
  for (int sample = 0; sample < samples(30); ++sample) {
    const std::string predicate = generator.predicate(generator.between(0, 2));
    const std::string strategy = derived(predicate, 3, "-r 1")["strategy"];
    EXPECT_FALSE(
        Enumerator(3).least_failure(claim_of(fmt::format("{} == minimal_oblivious({})", strategy, predicate), 3), 1))
        << predicate;
  }
}

}  // namespace
}  // namespace heardof::testing
