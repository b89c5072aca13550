// Random terms and claims, as source text.
#pragma once

#include <random>
#include <string>
#include <vector>

namespace heardof::testing {

/// HEARDOF_SEED moves every random test to other samples, and HEARDOF_EFFORT multiplies their number.
unsigned seed(unsigned own);
int samples(int usual);

enum class ClaimKind { Validity, Domination, HeardOf, Predicates, Strategies, Symmetry, Families };

class Generator {
 public:
  explicit Generator(unsigned own_seed) : random_(seed(own_seed)) {}

  int n = 2;
  int lookahead = 0;
  /// The largest round constant and the longest period.
  int latest = 4;
  int longest = 3;
  int most_faults = 2;

  int between(int least, int most) {
    return least + static_cast<int>(random_() % static_cast<unsigned>(most - least + 1));
  }
  std::string predicate(int depth);
  std::string strategy(int depth);
  std::string claim(ClaimKind kind);
  /// Any expression of the language over `heard`, `heard(r - 1)`, `r` and `self` that cannot fault.
  std::string condition(int depth);

 private:
  /// Picks a template and fills in its $-placeholders.
  std::string pick(const std::vector<const char*>& templates, int depth = 0);
  std::string placeholder(char kind, int depth);
  std::string likely_valid(const std::string& predicate);

  std::mt19937 random_;
};

}  // namespace heardof::testing
