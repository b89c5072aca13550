// Random terms and statements as source text, drawn by type from the productions of grammar.txt.
#pragma once

#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "support/grammar.hpp"

namespace heardof::testing {

/// HEARDOF_SEED moves every random test to other samples, and HEARDOF_EFFORT multiplies their number.
unsigned seed(unsigned own);
int samples(int usual);

enum class ClaimKind { Validity, Domination, HeardOf, Predicates, Strategies, Symmetry, Families };

/// Ways of writing one claim. None changes what is drawn, so copies of a generator give texts that mean the same.
struct Spelling {
  /// What a production uses twice is a definition, and not its text twice. Only a whole statement can have definitions.
  bool definitions = false;
  /// If not 0, each union is a list of instances, and an open range ends here.
  int last_instance = 0;
  /// Process p is written as p + rotation, round the circle. It keeps the verdict only with `names_only`.
  int rotation = 0;
};

class Generator {
 public:
  explicit Generator(unsigned own_seed, std::set<std::string> flags = {})
      : profile(std::move(flags)), random_(seed(own_seed)) {}

  /// The greatest process that is named.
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
  /// Leaves out most of what counting cannot express.
  bool countable = false;
  /// Leaves out what needs n to be known.
  bool any_size = false;
  /// Adds terms that can be input errors.
  bool mistakes = false;
  /// More flags for the needs of productions.
  std::set<std::string> profile;
  Spelling spelling;

  int between(int least, int most) {
    return least + static_cast<int>(random_() % static_cast<unsigned>(most - least + 1));
  }
  /// A text in the notation of the productions, such as "$deployed" or "wait(n) valid for $predicate".
  std::string draw(std::string_view text, int depth = 0);
  /// The same for a whole specification, which can have definitions.
  std::string statement(std::string_view text);

  std::string predicate(int depth) { return draw("$predicate", depth); }
  std::string strategy(int depth) { return draw("$strategy", depth); }
  std::string claim(ClaimKind kind);
  /// Any expression of the language over `heard`, `heard(r - 1)`, `r` and `self`.
  std::string condition(int depth) { return draw("`+r +self +heard +rule +unbounded`$condition", depth); }

 private:
  struct Variable {
    std::string kind;
    std::string name;
    /// How it is read. A set that is chosen from a list is an entry of that list.
    std::string text;
  };
  struct Scope {
    std::set<std::string> flags;
    std::vector<Variable> variables;
    /// What @ stands for.
    std::string shared;
    int least_depth = 0;
    int most_depth = 0;
  };

  [[nodiscard]] static bool fits(const Production& production, const Scope& scope, int depth);
  std::string expand(const std::string& type, const Scope& scope);
  std::string fill(std::string_view text, Scope scope);
  std::string shared(std::string_view text, const Scope& scope);
  static void change(const std::string& word, Scope& scope, Scope& saved, const Variable& declared);
  /// Returns the text of the declaration.
  std::string declare(Variable& variable);
  std::string any_variable(const std::string& kind, const Scope& scope);
  std::optional<std::string> constant(const std::string& type);
  [[nodiscard]] int written(int process) const {
    return process > n ? process : (process - 1 + spelling.rotation) % n + 1;
  }

  std::mt19937 random_;
  int names_ = 0;
  bool defining_ = false;
  std::vector<std::string> definitions_;
};

}  // namespace heardof::testing
