// The instances of a Family, in their order: least n first, and then each parameter as it was declared.
#pragma once

#include "encodings/counting/sizes.hpp"
#include "terms/statement.hpp"

namespace heardof {

/// An unknown for n and for each parameter.
Sizes sizes_of(const Family& family, Session& session);

/// True of every instance. The conjuncts of the assumption that are not linear are left out, and the first of them
/// goes to `left_out`.
z3::expr domain_of(const Family& family, const Sizes& sizes, std::optional<Uncountable>& left_out);

/// What `over_approximate` says of the family's kind of statement. Throws Uncountable and GaveUp.
OverApproximation over_approximate(const Family& family, Round rounds, const Sizes& sizes);

/// "n = 5, F = 1"
std::string instance_text(const Family& family, const Instance& instance);
/// "at n = 5, F = 1: what"
std::string at_instance_text(const Family& family, const Instance& instance, std::string_view what);

/// `is_instance`, with errors that name the values. An overflow is GaveUp.
bool meets_assumptions(const Family& family, const Instance& values);

/// Throws InputError if no values meet the assumptions. Where they are `nonlinear`, and so say more than `domain`,
/// small values are tried, and the result says whether an instance was found.
bool require_an_instance(const Family& family, const Sizes& sizes, const z3::expr& domain, bool nonlinear);

/// The values of the sizes at which a formula can be true, less those that have been struck off.
class Candidates {
 public:
  Candidates(const Sizes& sizes, const z3::expr& formula);

  std::optional<Instance> least(const z3::expr& among);
  /// The least that comes after `instance`.
  std::optional<Instance> after(const Instance& instance, const z3::expr& among);
  bool any(const z3::expr& among) { return solver_.solve(among).has_value(); }
  /// Whether they are finitely many, and small enough to be decided one by one.
  bool are_few(const z3::expr& among);
  void strike(const z3::expr& those) { solver_.require(!those); }

 private:
  const Sizes& sizes_;
  Arithmetic solver_;
};

z3::expr is_at(const Sizes& sizes, const Instance& instance);
z3::expr all_up_to(const Sizes& sizes, Integer bound);
z3::expr comes_before(const Sizes& sizes, const Instance& instance);

}  // namespace heardof
