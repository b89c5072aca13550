// Membership in predicates and strategies, straight from the definitions, on concrete values and without a solver.
#pragma once

#include "analysis/open_instances.hpp"
#include "semantics/collection.hpp"
#include "terms/evaluate.hpp"
#include "terms/term.hpp"

namespace heardof {

/// What a condition sees of a state, which must outlive it.
Scene scene_of(const State& state, int n);

/// Does some member of `term` lie in `box`?
struct Question {
  Term term;
  /// For a strategy, one process's history: the rounds so far and as many more as it looks ahead.
  Box box;
  /// The length of a predicate's prefix, or the round of a strategy's state.
  Round round = 1;
  Process self;
};

/// Makes the searches that are too large to enumerate. A witness that it gives is checked; only its "none" is trusted.
class Oracle {
 public:
  Oracle() = default;
  Oracle(const Oracle&) = delete;
  Oracle& operator=(const Oracle&) = delete;
  virtual ~Oracle() = default;

  /// Product, EveryRound, When, Intersection: a member. Combination: a box for each factor.
  virtual std::optional<std::vector<Box>> boxes(const Question& question) = 0;
  /// Choice: a value for each binder.
  virtual std::optional<std::vector<Expr>> values(const Question& question) = 0;
  /// HeardOf: an execution whose heard-of collection is a member.
  virtual std::optional<Execution> execution(const Question& question) = 0;
  /// Is told of the steps that enumeration takes. It may end the search with an exception.
  virtual void spend(Integer /*steps*/) {}
};

class Definitions {
 public:
  /// Without an oracle, a search that is too large throws GaveUp.
  Definitions(int n, Oracle* oracle) : n_(n), oracle_(oracle), instances_(n) {}

  [[nodiscard]] int n() const { return n_; }
  /// A prefix of the predicate within the box, with few lost messages.
  std::optional<Collection> find(const Term& predicate, const Box& box);
  bool allows(const Term& predicate, const Box& box);
  bool accepts(const Term& strategy, const State& state);
  /// Whether a strategy accepts these senders in this round, with some past and some future.
  bool could_accept(const Term& strategy, Process self, Round round, const ProcessSet& heard);
  /// For a Combination of predicates with a member in the box: a box for each factor, whose members intersect to one.
  std::optional<std::vector<Box>> shares(const Term& combination, const Box& box);
  /// For a Choice of predicates: values of its binders that have a member in the box. It asks the oracle.
  std::optional<std::vector<Expr>> chosen(const Term& choice, const Box& box);

  /// Whether the last `false` or empty answer took the oracle's word for something.
  [[nodiscard]] bool trusted_oracle() const { return trusted_; }

 private:
  using Member = std::optional<Collection>;
  using Unit = std::vector<Deliver>;

  Member ask(const Question& question, bool build);
  Member meet(const Question& question);
  Member condition(const Question& question);
  Member minimal(const Question& question);
  Member any_of(const std::vector<Term>& terms, const Question& question);
  Member piece(const Term& term, const Question& whole, Round after, Round last);
  Member succession(const Question& question);
  Member repetition(const Question& question);
  Member combination(const Question& question);
  Member factors(const Question& question, const std::vector<Box>& boxes);
  std::optional<std::vector<Box>> share_out(const Question& question, const std::vector<Unit>& units);
  std::optional<std::vector<Box>> factor_boxes(const Question& question);
  Member intersection(const Question& question);
  Member choice(const Question& question);
  Member heard_of(const Question& question);

  /// Runs a search under a budget. Empty if the budget ran out.
  template <class Search>
  auto attempt(const Search& search) -> std::optional<decltype(search())>;
  Oracle& oracle();
  void spend(Integer work);

  int n_;
  Oracle* oracle_;
  Instances instances_;
  std::map<Term, std::optional<std::vector<Term>>> choices_;
  bool build_ = false;
  bool trusted_ = false;
  bool searching_ = false;
  Integer budget_ = 0;
};

}  // namespace heardof
