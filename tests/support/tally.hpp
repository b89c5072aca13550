// Counts what a generated test compares, so that it cannot pass by comparing next to nothing.
#pragma once

#include <map>
#include <string>

#include "support/checking.hpp"

namespace heardof::testing {

/// As `outcome`, but "error" for an input error, "error 2" if it names a run of two rounds, and "refused" where the
/// claim is beyond the method. Anything else that is thrown fails the test.
std::string result_of(const std::string& text, int n, Round rounds, const How& how = {});
/// Neither "unknown" nor "refused".
bool is_answer(const std::string& result);
std::string command_line(const std::string& text, int n, Round rounds, const std::string& flags = "");

class Tally {
 public:
  /// Call it once for each claim. One that was not compared is "unknown" or "refused".
  void add(const std::string& result);
  /// Prints the counts. In per cent: of all claims, those that were compared, and of these, those with each verdict.
  void expect_shares(int compared, int holding, int failing) const;
  [[nodiscard]] int count(const std::string& kind) const { return counts_.contains(kind) ? counts_.at(kind) : 0; }
  [[nodiscard]] int compared() const { return count("holds") + count("fails") + count("error"); }

 private:
  std::map<std::string, int> counts_;
  int drawn_ = 0;
};

}  // namespace heardof::testing
