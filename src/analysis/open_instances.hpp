// Unions over unbounded integers, cut down to finitely many instances.
#pragma once

#include <map>

#include "analysis/value_bounds.hpp"
#include "terms/term.hpp"

namespace heardof {

/// How a term can tell the values of open variables apart, from each other, from rounds and from constants.
struct Clocks {
  /// Past this, a value is above every constant that it is compared with.
  Integer base = 0;
  /// Two values further apart than this compare like any two that are further apart still.
  Integer gap = 0;
  /// Only remainders by this are read.
  Integer modulus = 1;
  /// The open variables of the term and of the unions inside it.
  Integer count = 0;
};

/// The scope inside a Choice or an Open.
BoundsScope scope_of(const Term& indexed, const BoundsScope& outer);

/// Throws InputError if a variable of this Open is used in a way that has no such summary.
Clocks clocks_of(const Term& open, const BoundsScope& spans);

/// Every instance of a Choice. Empty if its sets have more than `most_members` possible members in all.
std::optional<std::vector<Term>> choices_of(const Term& choice, std::size_t most_members);

/// Whether no open union in the term is past the limit on instances over so many rounds.
bool within_instance_limit(const Term& term, Round rounds, int n);

/// Lists the instances of open unions, and keeps them so that each is built once.
class Instances {
 public:
  explicit Instances(int n) : n_(n) {}
  /// Instances whose union agrees with that of all instances on the first `rounds` rounds.
  const std::vector<Term>& of(const Term& open, Round rounds);

 private:
  struct Known {
    std::map<std::vector<Integer>, std::optional<Term>> by_values;
    std::map<Round, std::vector<Term>> by_rounds;
  };
  int n_;
  std::map<Term, Known> known_;
};

}  // namespace heardof
