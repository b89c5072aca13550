// The referee: verdicts by exhaustive enumeration, from the paper's definitions. It shares only the syntax tree and the
// evaluation of conditions with the checker.
#pragma once

#include <map>
#include <set>

#include "terms/term.hpp"

namespace heardof::testing {

/// The enumeration would take too long.
struct TooBig {};

/// A collection, or one process's history, with a bit for each message: round by round, then by receiver.
using Bits = std::uint64_t;
using Bitsets = std::vector<Bits>;

class Enumerator {
 public:
  explicit Enumerator(int n) : n_(n), everyone_((Bits{1} << n) - 1) {}

  /// The least bound up to `rounds` at which the claim fails.
  std::optional<Round> least_failure(const Claim& claim, Round rounds);

  /// Sorted.
  const Bitsets& prefixes(const Term& predicate, Round rounds);
  /// The accepted histories of `round + ahead` rounds, sorted.
  const Bitsets& states(const Term& strategy, int self, Round round, int ahead);

  /// Whether some execution was explored event by event.
  bool explored_events = false;

 private:
  struct Exploration {
    std::optional<Round> stall;
    Bitsets heard_of;
  };

  void spend(std::size_t work);
  [[nodiscard]] Bits cell(Bits collection, Round r, int p) const {
    return collection >> ((r - 1) * n_ + p) * n_ & everyone_;
  }
  [[nodiscard]] Bits view(Bits collection, int p, Round rounds) const;
  [[nodiscard]] static Bits ones(int count) { return (Bits{1} << count) - 1; }
  Bitsets meet(const Bitsets& a, const Bitsets& b);
  Bitsets join(const Bitsets& a, const Bitsets& b, int shift);
  static Bitsets tidy(Bitsets family);
  static std::vector<Term> alternatives(const Term& term, Round rounds);

  Bitsets graphs(const Term& atom, Round round);
  Bitsets crash_at(Integer round, Round rounds);
  Bitsets compute_prefixes(const Term& predicate, Round rounds);
  Bitsets cells(const Term& predicate, Round round, int p);
  Bitsets compute_states(const Term& strategy, int self, Round round, int ahead);
  bool accepts(const Term& strategy, int self, Round round, Bits history);

  Exploration explore(const Term& strategy, const Term& predicate, Round rounds, bool want_heard_of);
  Exploration by_events(const Term& strategy, const Term& predicate, Round rounds, bool want_heard_of);
  Exploration by_views(const Term& strategy, const Term& predicate, Round rounds, bool want_heard_of);
  bool stalls_within(const Term& term, Round rounds);
  bool includes(const Term& a, const Term& b, Round rounds);
  bool has_property(const Claim& claim, Round rounds);
  bool in_family(const Claim& claim, Round rounds);

  int n_;
  Bits everyone_;
  std::size_t work_ = 0;
  std::map<std::pair<Term, Round>, Bitsets> prefixes_;
  std::map<std::tuple<Term, Round, int>, Bitsets> cells_;
  std::map<std::tuple<Term, int, Round, int>, Bitsets> states_;
};

}  // namespace heardof::testing
