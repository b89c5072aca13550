// Short ways to run the checker on text.
#pragma once

#include "engines/decision.hpp"
#include "language/elaborate.hpp"
#include "simplify/techniques.hpp"
#include "solver/session.hpp"

namespace heardof::testing {

/// `text` is a claim, or a specification whose first check counts.
Check check_of(const std::string& text, int n);
Statement statement_of(const std::string& text, int n);
Claim claim_of(const std::string& text, int n);
Term predicate_of(const std::string& text, int n);
Term strategy_of(const std::string& text, int n);

struct How {
  Techniques techniques{};
  std::string encoding = "auto";
  Work work = 600 * million;
  Round depth = 64;
};

Decision decided(const Statement& statement, int n, Round rounds, const How& how = {});
Decision decided(const Family& family, Round rounds, const How& how = {});
/// "holds", "fails 2" or "unknown"
std::string outcome(const Decision& decision);
std::string outcome(const std::string& text, int n, Round rounds, const How& how = {});
/// The diagnostic that checking the text gives. Empty if it gives none.
std::string error_of(const std::string& text, int n = 3, Round rounds = 2);

bool contains(const std::string& text, const std::string& part);
std::string contents(const std::string& path);

}  // namespace heardof::testing

/// Shows both texts when it fails.
#define EXPECT_CONTAINS(text, part) EXPECT_PRED2(::heardof::testing::contains, text, part)
