// Clauses over counts of processes, written in the language.
#pragma once

#include "encodings/counting/local_states/rounds.hpp"

namespace heardof::local_states {

/// How many processes are in some states, compared with a threshold or else with 0. The threshold is a comparison that
/// reads this count as the parameter after the last.
struct Atom {
  std::set<Local> states;
  Expr threshold;
};

/// A clause, as the two literals that are never true together. Literal 2i says that atom i holds, and 2i + 1 that it
/// does not. If they are the same literal, it is never true.
using Exclusion = std::pair<std::size_t, std::size_t>;

/// The words for what holds after the rounds of one phase, where each process is in one of `states`.
class PhaseText {
 public:
  /// `names` are those of n and the parameters.
  PhaseText(const CounterAbstraction& abstraction, const std::set<Local>& states, const std::vector<Atom>& atoms,
            const std::vector<std::string>& names);

  /// The characters that the literals of a clause take. Empty if it speaks of who has crashed, which the language
  /// cannot.
  [[nodiscard]] std::optional<std::size_t> length(const Exclusion& clause) const;
  /// Conjuncts that say which values the variables can have, and those of the clauses that have a length.
  [[nodiscard]] std::vector<std::string> conjuncts(const std::vector<Exclusion>& clauses) const;

 private:
  std::string values_;
  /// Empty for those that cannot be said.
  std::vector<std::string> literals_;
};

}  // namespace heardof::local_states
