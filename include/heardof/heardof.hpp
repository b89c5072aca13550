// The public interface of heardof: check a specification from a program.
#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace heardof {

/// What the flags of `heardof check` set. Fields may be added at the end in later releases.
struct Options {
  /// These override the specification.
  std::optional<int> processes{};
  std::optional<int> rounds{};
  bool all_rounds = false;
  std::map<std::string, std::string> constants{};
  /// "auto", "lockstep", "timing" or "steps"
  std::string encoding = "auto";
  bool simplify = true;
  /// For each check. It is polled, so it can be overrun; the command's own limit is hard.
  std::optional<double> timeout_seconds{};
};

struct CheckResult {
  std::string name;
  std::string claim;
  /// "holds", "fails" or "unknown": the claim's own verdict, whatever `not` says.
  std::string verdict;
  /// Whether the verdict is the expected one.
  bool ok = false;
  /// The least failing bound.
  std::optional<int> round;
  /// As the command prints it.
  std::string text;
};

struct Report {
  std::vector<CheckResult> checks;
  std::vector<std::string> warnings;
  /// The document of `--format json`, with the counterexamples. `heardof replay` reads it.
  std::string json;
};

/// Bad input. The message has the line, the column and the source line.
class SpecificationError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Runs the checks of a specification, or one claim on its own, in the calling thread. Throws SpecificationError, and
/// std::logic_error if the checker contradicts itself.
Report check(std::string_view specification, const Options& options = {});

std::string_view version();

}  // namespace heardof
