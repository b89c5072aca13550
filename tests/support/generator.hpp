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

/// Ways of writing one claim. None changes what is drawn, so copies of a generator give texts that mean the same.
struct Spelling {
  /// What a template uses twice is a definition, and not its text twice. Only `claim` can have definitions.
  bool definitions = false;
  /// If not 0, each union is a list of instances, and an open range ends here.
  int last_instance = 0;
  /// Process p is written as p + rotation, round the circle. It keeps the verdict only with `names_only`.
  int rotation = 0;
};

class Generator {
 public:
  explicit Generator(unsigned own_seed) : random_(seed(own_seed)) {}

  int n = 2;
  int lookahead = 0;
  /// The largest round constant and the longest period.
  int latest = 4;
  int longest = 3;
  int most_faults = 2;
  /// Adds definitions, arrays, conditionals, filters, `&`, ranges of rounds and every kind of union.
  bool whole_language = false;
  /// Leaves out arithmetic and order on the numbers of processes.
  bool names_only = false;
  /// Adds terms that can be input errors.
  bool mistakes = false;
  Spelling spelling;

  int between(int least, int most) {
    return least + static_cast<int>(random_() % static_cast<unsigned>(most - least + 1));
  }
  std::string predicate(int depth);
  std::string strategy(int depth);
  std::string claim(ClaimKind kind);
  /// Any expression of the language over `heard`, `heard(r - 1)`, `r` and `self` that cannot fault.
  std::string condition(int depth);

 private:
  using Templates = std::vector<const char*>;

  /// Picks a template, from `more` too for the whole language, and fills in its $-placeholders. A template that starts
  /// with ! uses processes as numbers, and one that starts with ? can be an input error. In `text; rest`, each @ of the
  /// rest stands for that text.
  std::string pick(const Templates& templates, int depth = 0, const Templates& more = {});
  std::string fill(std::string_view text, int depth);
  std::string placeholder(char kind, int depth);
  [[nodiscard]] int written(int process) const {
    return process > n ? process : (process - 1 + spelling.rotation) % n + 1;
  }
  std::string array(const std::vector<std::string>& by_process, const std::vector<std::string>& past_n) const;
  std::string chosen_among(const std::vector<int>& universe);
  std::string bare_claim(ClaimKind kind);
  std::string likely_valid(const std::string& predicate);

  std::mt19937 random_;
  /// The set that the innermost union of the template chooses.
  std::string chosen_;
  std::vector<std::string> definitions_;
};

}  // namespace heardof::testing
