// What reaches the outputs when a stream or a worker fails, and when names and saved results hold odd text.
#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>

#include "heardof/heardof.hpp"
#include "language/source.hpp"
#include "support/checking.hpp"
#include "support/shell.hpp"

namespace heardof::testing::outputs {

using KeptOutputs = InShell;
using Shards = InShell;
using OddText = InShell;
using nlohmann::json;

const std::string two_checks = "heardof check -n 3 -r 2 -e 'wait(n) valid for crash(1)' -e 'total <= total' ";
// A pigeonhole problem that no solver finishes.
const std::string endless = "-n 60 -r 3 --no-simplify --encoding lockstep -e 'wait(n - 20) valid for crash(1)^20'";

TEST_F(KeptOutputs, AFullOrClosedStandardOutputLosesNoOther) {
  // Descriptor 5 is a pipe whose reader has ended.
  for (const char* redirection : {">/dev/full", ">&-", ">&5", "--format json >&5"}) {
    const Finished done = run("rm -rf j.xml page.html d; exec 5> >(true); wait $!; " + two_checks +
                              "--junit j.xml --report page.html --svg d --itf d " + redirection);
    EXPECT_EQ(done.status, 2) << redirection;
    EXPECT_CONTAINS(done.err, "cannot write to standard output");
    EXPECT_EQ(std::count(done.err.begin(), done.err.end(), '\n'), 1) << done.err;
    EXPECT_CONTAINS(read("j.xml"), "tests=\"2\" failures=\"1\" errors=\"0\"");
    EXPECT_CONTAINS(read("page.html"), "holds for n = 3");
    EXPECT_EQ(run("ls d").out, "1-check1.itf.json\n1-check1.svg\n");
  }
}

TEST_F(KeptOutputs, ARunWhoseOnlyOutputFailsStops) {
  EXPECT_EQ(run("timeout 100 heardof check -j 1 -e 'total <= total' " + endless + " >/dev/full").status, 2);
}

TEST_F(KeptOutputs, AQueryThatCannotBeWrittenLosesNoResult) {
  const Finished done = run("mkdir q; ln -s /dev/full q/1-check1-0001.smt2; " + two_checks + "--smt2 q --junit j.xml");
  EXPECT_EQ(done.status, 2);
  EXPECT_CONTAINS(done.err, "cannot write q/1-check1-0001.smt2");
  EXPECT_CONTAINS(read("j.xml"), "tests=\"2\" failures=\"1\" errors=\"0\"");
}

TEST_F(KeptOutputs, AWorkerThatCrashesLosesOnlyItsOwnVerdict) {
  const Finished done = run(fmt::format(R"sh(
    ulimit -c 0
    heardof check -j 1 --timeout 100 {} -e 'wait(1) is oblivious' --shard 1/1 --format json -o r.json \
      --junit j.xml --report page.html & parent=$!
    for _ in $(seq 600); do child=$(pgrep -P $parent) && break; sleep 0.05; done
    kill -ABRT $child; wait $parent)sh",
                                        endless));
  EXPECT_EQ(done.status, 4);
  EXPECT_CONTAINS(done.err, "check1 (n = 60): internal error: a worker ended with");
  const json checks = json::parse(read("r.json"))["checks"];
  EXPECT_EQ(checks[0]["verdict"], "unknown");
  EXPECT_EQ(checks[0]["internal_error"], true);
  EXPECT_EQ(checks[1]["verdict"], "holds");
  EXPECT_CONTAINS(read("j.xml"), "<error message=\"unknown for n = 60: internal error");
  EXPECT_CONTAINS(read("page.html"), "internal error");
  EXPECT_EQ(run("heardof merge r.json").status, 4);
}

TEST_F(KeptOutputs, ARacingProcessThatCrashesLeavesTheCheckRunning) {
  const Finished done = run(R"sh(
    ulimit -c 0
    heardof check -j 2 --timeout 100 -n 1000 -r 19 -e 'wait(n) valid for crash_at(19)' --format json -o r.json & parent=$!
    for _ in $(seq 600); do worker=$(pgrep -P $parent) && break; sleep 0.02; done
    kill -STOP $worker
    for _ in $(seq 600); do rival=$(pgrep -P $parent | grep -vx $worker) && break; sleep 0.02; done
    kill -ABRT $rival
    for _ in $(seq 600); do test -e /proc/$rival || break; sleep 0.05; done
    kill -TERM $parent; wait $parent; heardof merge r.json)sh");
  EXPECT_EQ(done.status, 4);
  EXPECT_CONTAINS(done.err, "the process that raced check1");
  const json check = json::parse(read("r.json"))["checks"][0];
  EXPECT_EQ(check["reason"], "interrupted");
  EXPECT_CONTAINS(check["notes"].dump(), "internal error: a worker ended with");
}

TEST_F(Shards, ThoseOfRunsWithDifferentFlagsAreRefused) {
  write("a.ho", "processes 3 rounds 2 const F = 1 const G = 1 check a: wait(F) <= wait(G) check b: total <= total");
  const auto merged = [&](const char* first, const char* second, const char* between) {
    return run(
        fmt::format("heardof check a.ho --format json --shard 1/2 {} >1.json; "
                    "heardof check a.ho --format json --shard 2/2 {} >2.json; {} heardof merge 1.json 2.json",
                    first, second, between));
  };
  // Shards of earlier releases have no flags.
  const char* const forget = "sed -i 's/,\"flags\":{[^}]*}//' 1.json 2.json;";
  struct Pair {
    const char* first;
    const char* second;
    const char* flag;
    bool shows_in_results;
  };
  for (const Pair& pair : std::vector<Pair>{{"-n 3", "-n 4", "-n 4", true},
                                            {"-r 3", "-r all", "-r all", true},
                                            {"-r 3", "", "no -r", true},
                                            {"-D F=2", "-D F=3", "-D F=3", true},
                                            {"-D F=2", "-D G=2", "no -D F", true},
                                            {"-n 3..4 --only a", "-n 3..4 --only b", "--only b", true},
                                            {"--only a", "--only b", "--only b", false},
                                            {"-n 3..4 --only a", "-n 4..5 --only a", "-n 4..5", false}}) {
    const Finished done = merged(pair.first, pair.second, "");
    EXPECT_EQ(done.status, 2) << pair.flag;
    EXPECT_CONTAINS(done.err, pair.flag);
    EXPECT_CONTAINS(merged(pair.first, pair.second, forget).err,
                    pair.shows_in_results ? "not shards of one run" : "may go unnoticed");
  }
  for (const char* between : {"", forget}) {
    const Finished done = merged("-n 3..4 -D F=1..2 -D G=1 --only a --only b -j 1",
                                 "-D G=1 -D F=1..2 --only b --only a -n 3..4", between);
    ASSERT_EQ(done.status, 0) << done.err;
    EXPECT_EQ(json::parse(done.out)["checks"].size(), 8U);
  }
}

TEST_F(Shards, AVerdictThatIsOnlyCopiedIsMarkedInEveryOutput) {
  const std::string sweep = "heardof check -n 2..3 -r 2 -e 'wait(2) valid for crash(1)' ";
  EXPECT_FALSE(contains(run(sweep + "--format json | tee r.json; " + sweep).out, "copied"));
  for (const std::string command : {"heardof replay r.json ", "heardof merge r.json "}) {
    const std::string mark = "holds for n = 3 in rounds 1..2 (copied from a saved result, not decided again)";
    const std::string text = run(command + "--format text --junit j.xml --report page.html").out;
    for (const std::string& output : {text, read("j.xml"), read("page.html")}) EXPECT_CONTAINS(output, mark);
    EXPECT_CONTAINS(text, "holds (copied)");
    const json checks = json::parse(run(command + "--format json").out)["checks"];
    EXPECT_FALSE(checks[0].contains("copied"));
    EXPECT_EQ(checks[1]["copied"], true);
  }
}

TEST(Printable, WritesOutWhatCouldActOnATerminalAndKeepsTheRest) {
  EXPECT_EQ(printable("a\tb\n\r\x1B[2J\x7F"), R"(a b\x0A\x0D\x1B[2J\x7F)");
  EXPECT_EQ(printable("\xC2\x9B \xE2\x80\xA8 \xEF\xBF\xBF"), R"(\u009B \u2028 \uFFFF)");
  EXPECT_EQ(printable("\x9B \xC0\x8A \xED\xA0\x80 \xE2\x80"), R"(\x9B \xC0\x8A \xED\xA0\x80 \xE2\x80)");
  const std::string plain = "caf\xC3\xA9 \xE2\x8A\x97 \xF0\x9F\x99\x82 \\";
  EXPECT_EQ(printable(plain), plain);
}

const std::string odd = "\x1B[2J\xC2\x9B\nforged\n  forged";

void expect_harmless(const Finished& done, const std::string& what) {
  for (const char* raw : {"\x1B", "\xC2\x9B", "\nforged", "\n  forged"})
    EXPECT_FALSE(contains(done.out + done.err, raw)) << what << "\n" << done.out << done.err;
}

TEST_F(OddText, AFilesNameCannotActOnTheTerminal) {
  std::filesystem::create_directory(directory / odd);
  write(odd + "/bad.ho", "check ?");
  write(odd + "/lost.ho", "include \"absent.ho\"");
  write(odd + "/cycle.ho", "include \"cycle.ho\"");
  write(odd + "/warns.ho", "processes 2 rounds 1 const unused = 1 check total <= total");
  for (const char* arguments : {"check $d/bad.ho", "check $d/lost.ho", "check $d/cycle.ho", "check $d/warns.ho",
                                "check $d/absent.ho", "replay $d/bad.ho", "check $d/warns.ho -o $d/warns.ho", "$d"}) {
    const Finished done = run(fmt::format("IFS=; set -f; d='{}'; heardof {}", odd, arguments));
    expect_harmless(done, arguments);
    EXPECT_CONTAINS(done.err, R"(\x1B[2J\u009B\x0Aforged)");
  }
}

// The document with odd text in place of each of its strings, or after it.
std::vector<json> with_odd_text(json saved) {
  saved["checks"][0].update({{"notes", {"a"}}, {"arguments", {"a"}}, {"encodings", {"a", "b"}}});
  saved["checks"][1].update({{"verdict", "unknown"}, {"ok", false}, {"reached", 0}, {"reason", "a"}});
  std::vector<json> changed;
  const json leaves = saved.flatten();
  for (const auto& leaf : leaves.items()) {
    if (!leaf.value().is_string()) continue;
    for (const std::string& text : {odd, leaf.value().get<std::string>() + " #" + odd.substr(0, 6)})
      changed.emplace_back(saved)[json::json_pointer(leaf.key())] = text;
  }
  for (const char* object : {"stats", "constants"}) changed.emplace_back(saved)["checks"][0][object][odd] = 1;
  return changed;
}

TEST_F(OddText, NoStringOfASavedResultCanForgeALine) {
  const std::string save = "heardof check -r all -D F=1 --stats --format json -e 'wait(n - F) valid for crash(1)' ";
  // A sweep is printed in a form of its own.
  std::vector<json> changed = with_odd_text(json::parse(run(save + "-n 2..3").out));
  for (json& document : with_odd_text(json::parse(run(save + "-n 2 -e 'total <= total'").out)))
    changed.push_back(std::move(document));
  int shown = 0;
  for (const json& document : changed) {
    write("r.json", document.dump());
    const Finished done = run("heardof replay r.json");
    expect_harmless(done, document.dump());
    shown += contains(done.out, "\\x1B") ? 1 : 0;
    const std::string markup = run("heardof replay r.json --format junit --report /dev/stdout").out;
    EXPECT_FALSE(contains(markup, "\x1B") || contains(markup, "\xC2\x9B")) << document;
  }
  EXPECT_GE(shown, 20);
}

TEST_F(OddText, IncludesAreFoundInAFolderOfAnyName) {
  for (const std::string folder : {"caf\xE9", "\xFF\xFEx", "a\rb"}) {
    std::filesystem::create_directories(directory / folder / "more");
    write(folder + "/main.ho", "include \"more/a.ho\" processes 3 rounds 1 check wait(A) valid for crash(1)");
    write(folder + "/more/a.ho", "include \"b.ho\" const A = B");
    write(folder + "/more/b.ho", "const B = 2");
    const Finished done = run(fmt::format("heardof check '{}/main.ho' --format json | heardof replay -", folder));
    EXPECT_EQ(done.status, 0) << done.err;
    EXPECT_CONTAINS(done.out, "holds for n = 3");
  }
}

TEST(PublicApi, RefusesTheOptionsThatTheCommandRefuses) {
  using Real = std::numeric_limits<double>;
  const std::string claim = "total <= total";
  for (const double seconds : {Real::quiet_NaN(), Real::infinity(), -Real::infinity(), -1.0, 0.0, 1e10}) {
    EXPECT_THROW(check(claim, {.processes = 2, .rounds = 1, .timeout_seconds = seconds}), SpecificationError);
    EXPECT_THROW(resilience(claim, {.timeout_seconds = seconds}), SpecificationError);
  }
  using Constants = std::map<std::string, std::string>;
  for (const Constants& constants :
       std::vector<Constants>{{{"", "1"}}, {{"a b", "1"}}, {{"n", "1"}}, {{"\xE9", "1"}}, {{"F", ""}}}) {
    EXPECT_THROW(check(claim, {.processes = 2, .rounds = 1, .constants = constants}), SpecificationError);
  }
  EXPECT_TRUE(
      check(claim, {.processes = 2, .rounds = 1, .constants = {{"F", "1"}}, .timeout_seconds = 1e9}).checks.at(0).ok);
}

}  // namespace heardof::testing::outputs
