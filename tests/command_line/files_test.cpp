// Files, limits and signals, as scripts see them.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "support/checking.hpp"
#include "support/shell.hpp"

namespace heardof::testing::files {

using OutputFiles = InShell;
using ResourceLimits = InShell;
using Signals = InShell;
using nlohmann::json;

const std::string stall = "heardof check -n 3 -r 2 -e 'wait(n) valid for crash(1)' ";
const std::string specification = "processes 3 rounds 2 check wait(n) valid for crash(1)\n";
const std::string starts_under_a_limit = "ulimit -v 4000000; heardof --version";
// A pigeonhole problem that no solver finishes.
const std::string endless = "-n 60 -r 3 --no-simplify --encoding lockstep -e 'wait(n - 20) valid for crash(1)^20'";

TEST_F(OutputFiles, AnOpenDescriptorIsWrittenThroughAndWhatItHeldStays) {
  run("ln -s /dev/stdout link");
  for (const char* target :
       {"--junit /dev/stdout >>log", "-o /dev/stdout >>log", "-o /dev/stderr 2>>log", "-o /dev/fd/7 7>>log",
        "-o /proc/self/fd/1 >>log", "-o link >>log", "-o /proc/$$/fd/8", "-o /dev/stdout --junit /dev/stdout >>log"}) {
    write("log", "earlier\n");
    EXPECT_EQ(run("exec 8>>log; " + stall + target + "; exit $?").status, 1) << target;
    EXPECT_TRUE(read("log").starts_with("earlier\n")) << target;
    EXPECT_CONTAINS(read("log"), "fails for n = 3");
  }
  run("{ echo before; " + stall + "-o /dev/stdout; echo after; } >log");
  EXPECT_TRUE(read("log").starts_with("before\nFAILED") && read("log").ends_with("\nafter\n")) << read("log");
  EXPECT_EQ(run(stall + "-o /dev/null --junit /dev/null").status, 1);
  EXPECT_CONTAINS(run("mkfifo pipe; cat pipe & " + stall + "-o pipe; wait; test -p pipe && echo kept").out, "\nkept");
}

TEST_F(OutputFiles, ALinkIsFollowedAndAReplacedFileKeepsItsMode) {
  const Finished done = run("echo old >real; chmod 640 real; ln -s real link; ln -s new dangling; " + stall +
                            "-o link --junit dangling; stat -c '%n %F %a' real link dangling");
  EXPECT_EQ(done.out, "real regular file 640\nlink symbolic link 777\ndangling symbolic link 777\n");
  EXPECT_CONTAINS(read("real"), "FAILED");
  EXPECT_CONTAINS(read("new"), "<testsuites");
}

TEST_F(OutputFiles, NoOutputMayBeTheSameFileAsAnInput) {
  write("spec.txt", specification);
  write("main.ho", "include \"spec.txt\" " + specification);
  run("mkdir d q s; ln spec.txt hard; ln -s spec.txt soft; ln spec.txt q/1-check1-0002.smt2;"
      "ln -s ../spec.txt s/1-check1.svg; heardof check spec.txt --format json -o d/1-check1.itf.json");
  const std::string saved = read("d/1-check1.itf.json");
  for (const char* arguments :
       {"check - -o spec.txt <spec.txt", "check /dev/stdin --report spec.txt <spec.txt", "check spec.txt -o hard",
        "check spec.txt --junit soft", "check spec.txt >>spec.txt", "check spec.txt -o /dev/fd/3 3>>hard",
        "check main.ho -o spec.txt", "resilience main.ho -o spec.txt", "derive main.ho -e total -o spec.txt",
        "check spec.txt --smt2 q", "check spec.txt --svg s", "replay d/1-check1.itf.json --itf d",
        "merge - --itf d/. <d/1-check1.itf.json"}) {
    const Finished done = run(fmt::format("heardof {}", arguments));
    EXPECT_EQ(done.status, 2) << arguments;
    EXPECT_CONTAINS(done.err, " an input");
    EXPECT_EQ(read("spec.txt"), specification) << arguments;
    EXPECT_EQ(read("d/1-check1.itf.json"), saved) << arguments;
  }
}

TEST_F(OutputFiles, NoOutputMayReplaceAnother) {
  run("mkdir d; ln -s o.out link; ln -s d e");
  for (const char* outputs : {"-o o.out --junit ./o.out", "-o link --report o.out", "-o d/x --junit e/x",
                              "-o d/1-check1.svg --svg e", "-o d/1-check1-0001.smt2 --smt2 d", "--junit log >log"}) {
    const Finished done = run(stall + outputs);
    EXPECT_EQ(done.status, 2) << outputs;
    EXPECT_CONTAINS(done.err, "would replace another output");
  }
  EXPECT_EQ(run("ls -A d").out, "");
  EXPECT_EQ(run(stall + "--svg d --itf d --smt2 d -o d/text").status, 1);
}

TEST_F(OutputFiles, AClosedStandardStreamGivesItsNumberToNoFile) {
  EXPECT_EQ(run(stall + "-D unused=1 --format json -o r.json <&- >&- 2>&-").status, 1);
  EXPECT_EQ(run("heardof replay r.json").status, 0);
  EXPECT_CONTAINS(run(stall + ">&-").err, "cannot write to standard output");
}

TEST_F(OutputFiles, OneOutputThatFailsLosesNoOther) {
  const Finished done =
      run("heardof check -n 700 -r 1 --itf d --junit j.xml -e 'huge: wait(n) valid for crash(1)' "
          "-e 'small: wait(1) <= wait(2)'");
  EXPECT_EQ(done.status, 2);
  EXPECT_CONTAINS(done.err, "no trace of huge (n = 700)");
  EXPECT_EQ(run("ls -A d").out, "2-small.itf.json\n");
  EXPECT_EQ(run(stall + "--junit /dev/full --report page.html").status, 2);
  EXPECT_CONTAINS(read("page.html"), "</html>");
}

TEST_F(ResourceLimits, ACheckIsNotChargedForItsParentsMemory) {
  if (run(starts_under_a_limit).status != 0) GTEST_SKIP() << "the address sanitizer needs more memory";
  // The ranges make the parent large: it holds one for each point of the sweep.
  const json checks = json::parse(run("heardof check -j 1 -n 2 -r 1 -D F=1..60 --memory 60 --stats --format json "
                                      "-e 'product(size(heard & (F..150000)) >= 0) <= product(true)'")
                                      .out)["checks"];
  ASSERT_EQ(checks.size(), 60U);
  for (const json& check : checks) {
    EXPECT_EQ(check["verdict"], "holds") << check;
    EXPECT_LE(check["stats"]["peak_megabytes"], 60);
  }
}

TEST_F(ResourceLimits, ACheckCostsTheSameMemoryWhereverItStandsInARun) {
  const json checks =
      json::parse(run("heardof check -j 1 -n 300 -r 1 -D F=1..12 --stats --format json -e 'wait(n) valid for crash(1)' "
                      "| sed 's/,\"counterexample\".*]}}/}/'")
                      .out)["checks"];
  ASSERT_EQ(checks.size(), 12U);
  EXPECT_LE(checks.back()["stats"]["peak_megabytes"], checks.front()["stats"]["peak_megabytes"].get<int>() + 8);
}

TEST_F(ResourceLimits, ALargeCounterexampleIsWrittenAndReplayedInLessMemoryThanItsText) {
  if (run(starts_under_a_limit).status != 0) GTEST_SKIP() << "the address sanitizer needs more address space";
  // 3 million events, 140 MB.
  const Finished done =
      run("heardof check -n 1000 -r 3 -e 'wait(n) valid for crash_at(3)' --format json | (ulimit -v 135000; heardof "
          "replay -)");
  EXPECT_EQ(done.status, 0) << done.err;
  EXPECT_CONTAINS(done.out, "fails for n = 1000 in round 3");
}

TEST_F(ResourceLimits, RunningOutOfMemoryAnywhereIsUnknown) {
  if (run(starts_under_a_limit).status != 0) GTEST_SKIP() << "the address sanitizer needs more address space";
  int unknown = 0;
  for (int megabytes = 30; megabytes <= 150; megabytes += 6) {
    const Finished done =
        run(fmt::format("ulimit -v {}000; heardof --version >/dev/null || exit 127\n"
                        "heardof check -n 400 -r 3 --timeout 60 -e 'wait(n) valid for crash_at(3)'",
                        megabytes));
    if (done.status == 127 || done.status == 1) continue;
    EXPECT_EQ(done.status, 3) << megabytes << done.err;
    EXPECT_CONTAINS(done.out + done.err, "memory");
    ++unknown;
  }
  EXPECT_GT(unknown, 5);
}

TEST_F(ResourceLimits, TheTimeLimitCoversBuildingAndReplayingACounterexample) {
  const json check = json::parse(run("heardof check -n 1000 -r 19 --timeout 0.4 --format json "
                                     "-e 'wait(n) valid for crash_at(19)' | head -c 100000")
                                     .out)["checks"][0];
  EXPECT_EQ(check["verdict"], "unknown");
  EXPECT_CONTAINS(check["reason"].get<std::string>(), "time limit");
}

// If they were quadratic, each of these would take an hour.
TEST_F(ResourceLimits, ManyChecksAreReplayedAndManyWarningsGiven) {
  std::string text = "processes 2 rounds 1\n";
  constexpr int count = 10'000;
  for (int i = 0; i < count; ++i) text += "check wait(1) <= wait(2)\n";
  write("many.ho", text);
  json document = json::parse(run("heardof check many.ho --only check1 --format json").out);
  json check = document["checks"][0];
  for (int i = 1; i < count; ++i) {
    check.update({{"name", fmt::format("check{}", i + 1)}, {"index", i}, {"position", i}});
    document["checks"].push_back(check);
  }
  write("many.json", document.dump());
  EXPECT_CONTAINS(run("ulimit -t 120; heardof replay many.json --junit /dev/null").err, "Confirmed 10000 counter");

  text = "processes 2 rounds 1 check total <= total ";
  for (int i = 0; i < 5 * count; ++i) text += fmt::format("const c{} = 1 ", i);
  write("unused.ho", text);
  EXPECT_EQ(run("ulimit -t 120; heardof check unused.ho 2>&1 | grep -c 'never used'").out, "50000\n");
}

TEST_F(Signals, AnInterruptPrintsWhatThereIsAndStopsTheShellsLoop) {
  write("loop.sh", fmt::format("for i in 1 2; do heardof check -j 1 --timeout 20 -e 'wait(1) is oblivious' {}; "
                               "echo went on; done",
                               endless));
  const Finished done = run(R"sh(
    set -m
    env --default-signal=INT bash loop.sh >text & group=$!
    for _ in $(seq 600); do grep -q holds text && break; sleep 0.05; done
    kill -INT -- -$group; wait $group; echo "status $?"; cat text)sh");
  EXPECT_CONTAINS(done.out, "status 130");
  EXPECT_CONTAINS(done.out, "interrupted");
  EXPECT_FALSE(contains(done.out, "went on"));
}

TEST_F(Signals, AnIgnoredInterruptStaysIgnored) {
  const Finished done = run(fmt::format(R"sh(
    set -m
    env --ignore-signal=INT,CHLD heardof check -j 1 --timeout 2 -e 'wait(1) is oblivious' {} >text & group=$!
    for _ in $(seq 600); do grep -q holds text && break; sleep 0.05; done
    kill -INT -- -$group; wait $group; echo "status $?"; cat text)sh",
                                        endless));
  EXPECT_CONTAINS(done.out, "status 3");
  EXPECT_CONTAINS(done.out, "time limit");
}

}  // namespace heardof::testing::files
