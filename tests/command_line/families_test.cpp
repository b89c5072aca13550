// Includes, claims about every n, `resilience`, and their saved results, through the command and the API.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "heardof/heardof.hpp"
#include "support/checking.hpp"
#include "support/shell.hpp"

namespace heardof::testing::families_command {

using IncludedFiles = InShell;
using FamilyCommands = InShell;
using nlohmann::json;

const std::string short_quorum = "parameter F  assume F >= 1 and 2 * F < n  check wait(n - F + 1) valid for crash(F)";
const std::string tolerant = "parameter F  assume F < n  check wait(2 * F + 1) valid for crash(F)";

TEST_F(IncludedFiles, AreRelativeToTheirFileAndAResultReplaysWithoutThem) {
  run("mkdir -p spec/lib");
  write("spec/main.ho", "include \"lib/faults.ho\" processes 3 rounds 2 check everyone valid for faults");
  write("spec/lib/faults.ho", "include \"rules.ho\" predicate faults = crash(1) check total <= faults");
  write("spec/lib/rules.ho", "strategy everyone = wait(n)");
  EXPECT_EQ(run("heardof check spec/main.ho --format json -o r.json").status, 1);
  EXPECT_CONTAINS(run("heardof derive -n 4 -e 'include \"spec/lib/faults.ho\"'").out, "wait(n - 1)");
  const Finished done = run("rm -r spec; heardof replay r.json");
  EXPECT_EQ(done.status, 0) << done.err;
  EXPECT_CONTAINS(done.out, "fails for n = 3 in round 1");
  EXPECT_EQ(json::parse(read("r.json"))["checks"].size(), 1U);
}

TEST_F(IncludedFiles, AnErrorPointsIntoTheFileThatHasIt) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"\npredicate P = crash(true)", "lib.ho:2:21: error"},
      {"\n\ninclude \"gone.ho\"", "lib.ho:3:9: error: cannot read gone.ho"},
      {"include \"main.ho\"", "lib.ho:1:9: error: these includes form a cycle"},
      {"include \"-\"", "cannot read ./-"},
      {"include \"pipe\"", "not a regular file"}};
  write("main.ho", "include \"lib.ho\" processes 3 rounds 1 check wait(1) valid for P");
  run("mkfifo pipe");
  for (const auto& [text, message] : cases) {
    write("lib.ho", text);
    const Finished done = run("heardof check main.ho");
    EXPECT_EQ(done.status, 2) << text;
    EXPECT_CONTAINS(done.err, message);
  }
}

TEST_F(IncludedFiles, WorkInTheApi) {
  write("lib.ho", "predicate faults = crash_at(2)");
  const std::string text =
      fmt::format("include \"{}\" check wait(n) valid for faults", (directory / "lib.ho").string());
  EXPECT_EQ(check(text, {.processes = 3, .rounds = 3}).checks.at(0).round, 2);
  EXPECT_THROW(check("include \"/no/such.ho\" check total <= total", {.processes = 3, .rounds = 3}),
               SpecificationError);
}

TEST_F(FamilyCommands, AFailureNamesItsLeastInstanceAndReplays) {
  const std::string command = fmt::format("heardof check -r all -e '{}' ", short_quorum);
  EXPECT_CONTAINS(run(command + "-n all").out, "fails for n = 3, F = 1 (the least instance) in round 1");
  for (const auto& [flags, processes, instance] :
       {std::tuple{"-n all", R"("all")", R"({"n": 3, "F": 1})"}, std::tuple{"-n 6", "6", R"({"n": 6, "F": 1})"},
        std::tuple{"-n all -D F=2", R"("all")", R"({"n": 5})"}}) {
    EXPECT_EQ(run(command + flags + " --format json -o r.json").status, 1);
    const json document = json::parse(read("r.json"));
    EXPECT_EQ(document["checks"][0]["processes"], json::parse(processes));
    EXPECT_EQ(document["checks"][0]["instance"], json::parse(instance));
    // This sorts the keys.
    write("r.json", document.dump(2));
    const Finished done = run("heardof replay r.json --report page.html --svg d --itf d");
    EXPECT_EQ(done.status, 0) << done.err;
    EXPECT_EQ(done.out, run(command + flags).out);
  }
}

TEST_F(FamilyCommands, AVerdictSaysWhatRangesAndUnderWhichAssumptions) {
  write("a.ho", "parameter F  processes 3 * F + 1  rounds 2  check wait(2 * F + 1) valid for crash(F)");
  const std::string tied = "holds for every n and F with n == 3 * F + 1, in rounds 1..2";
  EXPECT_CONTAINS(run("heardof check a.ho").out, tied);
  EXPECT_CONTAINS(run("heardof check a.ho --format json | heardof replay -").out, tied);
  EXPECT_CONTAINS(run("heardof check a.ho -D F=2").out, "holds for n = 7, F = 2 in rounds 1..2");
  EXPECT_CONTAINS(run("heardof check -n all -r all -e 'wait(n - 1) valid for crash(1)'").out,
                  "holds for every n in all rounds");
}

TEST_F(FamilyCommands, SweepsShardAndMergeAndSkipThePointsThatAreExcluded) {
  const std::string sweep = fmt::format("heardof check -n all -r 2 -D F=1..3 -e '{}' ", short_quorum);
  run("for i in 1 2; do " + sweep + "--format json --shard $i/2 >$i.json; done");
  const std::string text = run(sweep).out;
  EXPECT_CONTAINS(text, "fails for n = 7, F = 3 (the least instance)");
  EXPECT_EQ(run("heardof merge 2.json 1.json --format text --junit j.xml | sed 's/ (copied[^)]*)//g'").out, text);
  EXPECT_CONTAINS(read("j.xml"), "check1 (n = all, F = 3)");

  const std::string fixed = fmt::format("heardof check -r 2 -D F=2 -e '{}' -n ", short_quorum);
  EXPECT_CONTAINS(run(fixed + "3..6").out, "2 checks");
  EXPECT_CONTAINS(run(fixed + "3..8 -e 'assume n != 7'").out, "n = 5..6     fails in round 1   |   n = 8 ");
  for (const char* sizes : {"3", "2..4"}) {
    const Finished done = run(fixed + sizes);
    EXPECT_EQ(done.status, 2);
    EXPECT_CONTAINS(done.err, "no instance meets the assumptions");
  }
}

TEST_F(FamilyCommands, CrossCheckConfirmsAProofAtSmallInstances) {
  const Finished done =
      run("heardof check -n all -r 2 --cross-check -e 'parameter F  assume n == 3 * F + 1 and F < 2' "
          "-e 'wait(2 * F + 1) valid for crash(F)'");
  EXPECT_EQ(done.status, 0);
  EXPECT_CONTAINS(done.out, "confirmed only at n = 1, F = 0; n = 4, F = 1\n");
}

TEST_F(FamilyCommands, AMistakeInTheTextIsAnErrorBeforeAnyCheckRuns) {
  const Finished done = run("heardof check -n all -r 2 -e 'total <= total' -e 'wait(n) valid for crash(true)'");
  EXPECT_EQ(done.status, 2);
  EXPECT_EQ(done.out, "");
  EXPECT_CONTAINS(done.err, "-e:1:25: error");
}

TEST_F(FamilyCommands, ResiliencePrintsAConditionThatCanBeAssumed) {
  const json found = json::parse(run(fmt::format("heardof resilience --format json -e '{}'", tolerant)).out);
  const std::string condition = found.at("checks").at(0).at("condition");
  EXPECT_EQ(run(fmt::format("heardof resilience -e '{}'", tolerant)).out, "holds exactly when  " + condition + "\n");
  const std::string with = "heardof check -n all -r all -e '" + tolerant + "' -e 'assume ";
  EXPECT_EQ(run(with + condition + "'").status, 0);
  EXPECT_CONTAINS(run(with + "not (" + condition + ")'").out, "n = 2, F = 1");
  EXPECT_EQ(resilience(tolerant).at(0).condition, condition);
}

TEST_F(FamilyCommands, ResilienceSelectsChecksAndIsUnknownWhereThereIsNoCondition) {
  write("a.ho", tolerant + "  check hard: when(sum(p in heard: p * p) >= F * n) valid for crash(F)");
  EXPECT_EQ(run("heardof resilience a.ho --only check1").status, 0);
  const Finished done = run("heardof resilience a.ho --timeout 5 --format json");
  EXPECT_EQ(done.status, 3);
  EXPECT_TRUE(json::parse(done.out)["checks"][1].contains("reason"));
  EXPECT_CONTAINS(run("heardof resilience a.ho --only check1 --memory 1").out, "memory limit");
  EXPECT_EQ(run("heardof resilience a.ho --only check1 -n 3 -D F=1").out,
            "for n = 3, F = 1 in all rounds: holds exactly when  false\n");
}

TEST_F(FamilyCommands, DeriveTakesAllAndParameters) {
  const Finished done = run("heardof derive -n all -e 'parameter F  predicate faults = crash(F)'");
  EXPECT_EQ(done.status, 0) << done.err;
  EXPECT_CONTAINS(done.out, "for every n and F");
  EXPECT_CONTAINS(done.out, "wait(n - F)");
}

TEST(PublicApi, TakesAllProcessesAndParameters) {
  const CheckResult result = check(short_quorum, {.all_rounds = true, .all_processes = true}).checks.at(0);
  EXPECT_EQ(result.instance, (decltype(result.instance){{"n", 3}, {"F", 1}}));
  EXPECT_EQ(check(tolerant, {.processes = 4, .rounds = 2, .constants = {{"F", "1"}}}).checks.at(0).verdict, "holds");
  EXPECT_THROW(check(tolerant, {.processes = 0, .rounds = 2}), SpecificationError);
}

}  // namespace heardof::testing::families_command
