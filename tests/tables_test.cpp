// The tables of known verdicts in tests/cases.
#include <gtest/gtest.h>

#include <sstream>

#include "support/checking.hpp"

namespace heardof::testing {
namespace {

struct Run {
  const char* name;
  const char* table;
  const char* encoding;
  bool simplify;
};

class Tables : public ::testing::TestWithParam<Run> {};

TEST_P(Tables, EveryRowHasItsVerdictAndRound) {
  const auto& run = GetParam();
  const How how{run.simplify ? Techniques() : Techniques::none(), run.encoding};
  std::istringstream table(contents(std::string(HEARDOF_SOURCE_DIR "/tests/cases/") + run.table + ".tsv"));
  std::string claim;
  std::getline(table, claim);
  int rows = 0;
  int n = 0;
  for (std::string name, rounds, verdict, round;
       table >> name >> n >> rounds >> verdict >> round && std::getline(table, claim);) {
    const Round bound = rounds == "all" ? all_rounds : std::stoi(rounds);
    if (how.encoding == "steps" && n > 2 && (bound > 2 || !contains(claim, " valid for "))) continue;
    EXPECT_EQ(outcome(claim, n, bound, how), round == "-" ? verdict : verdict.append(" ").append(round)) << name;
    ++rows;
  }
  EXPECT_GT(rows, 10);
}

constexpr std::array<Run, 14> runs{{{"Validity", "validity", "auto", true},
                                    {"Comparisons", "comparisons", "auto", true},
                                    {"Lookahead", "lookahead", "auto", true},
                                    {"Scale", "scale", "auto", true},
                                    {"AllRounds", "all_rounds", "auto", true},
                                    {"ValidityUnsimplified", "validity", "auto", false},
                                    {"ComparisonsUnsimplified", "comparisons", "auto", false},
                                    {"LookaheadUnsimplified", "lookahead", "auto", false},
                                    {"ValidityTiming", "validity", "timing", true},
                                    {"ComparisonsTiming", "comparisons", "timing", true},
                                    {"LookaheadTiming", "lookahead", "timing", true},
                                    {"ValiditySteps", "validity", "steps", true},
                                    {"ComparisonsSteps", "comparisons", "steps", true},
                                    {"LookaheadSteps", "lookahead", "steps", true}}};
INSTANTIATE_TEST_SUITE_P(Known, Tables, ::testing::ValuesIn(runs), [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace heardof::testing
