#include "support/tally.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

namespace heardof::testing {

std::string result_of(const std::string& text, int n, Round rounds, const How& how) {
  try {
    return outcome(text, n, rounds, how);
  } catch (const InputError& error) {
    const std::string message = error.what();
    if (const std::size_t end = message.find(" of this run"); end != std::string::npos) {
      const std::size_t start = message.rfind(' ', end - 1);
      return "error" + message.substr(start, end - start);
    }
    const bool beyond = contains(message, "cannot") || contains(message, "limit") || contains(message, "counting");
    return beyond ? "refused" : "error";
  } catch (const std::exception& error) {
    ADD_FAILURE() << error.what() << "\n" << command_line(text, n, rounds, "--encoding " + how.encoding);
    return "unknown";
  }
}

bool is_answer(const std::string& result) { return result != "unknown" && result != "refused"; }

std::string command_line(const std::string& text, int n, Round rounds, const std::string& flags) {
  return fmt::format("heardof check -n {} -r {} {} -e '{}'", n == all_processes ? "all" : std::to_string(n),
                     rounds == all_rounds ? "all" : std::to_string(rounds), flags, text);
}

void Tally::add(const std::string& result) {
  ++counts_[result.substr(0, result.find_first_of(" :"))];
  ++drawn_;
}

void Tally::expect_shares(int compared, int holding, int failing) const {
  constexpr int whole = 100;
  const int done = this->compared();
  fmt::print("compared {} claims of {}:", done, drawn_);
  for (const auto& [kind, count] : counts_) fmt::print(" {} {}", kind, count);
  fmt::print("\n");
  EXPECT_GT(done, 0);
  EXPECT_GE(whole * done, compared * drawn_);
  EXPECT_GE(whole * count("holds"), holding * done);
  EXPECT_GE(whole * count("fails"), failing * done);
}

}  // namespace heardof::testing
