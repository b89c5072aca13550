// Formulas of linear arithmetic with "there are no values such that" inside.
#pragma once

#include <set>

#include "encodings/counting/sizes.hpp"

namespace heardof::regions {

/// `flag` must be true wherever some values of `unknowns`, which are ids, make `condition` true.
struct Hidden {
  z3::expr flag;
  z3::expr condition;
  std::set<unsigned> unknowns;
};

class Formula {
 public:
  /// The flags occur in `body` only negated.
  Formula(const Sizes& sizes, const z3::expr& body, std::vector<Hidden> hidden);

  /// A model in which each flag is right. Throws GaveUp.
  std::optional<z3::model> solve(const z3::expr& extra);
  /// Learns all that there is to learn about the flags where `extra` holds. Returns whether it got to the end.
  bool saturate(const z3::expr& extra);
  /// The body with what has been learnt. It has every model that the formula has, and once saturated no other.
  [[nodiscard]] const z3::expr& known() const { return known_; }

 private:
  void learn(const Hidden& hidden, const z3::model& model);
  std::optional<z3::model> witness(const Hidden& hidden, const z3::model& model);

  Session& session_;
  Arithmetic solver_;
  std::optional<Arithmetic> inner_;
  z3::expr known_;
  std::vector<Hidden> hidden_;
  int lemmas_ = 0;
};

/// The unknowns that a formula or a term has.
std::vector<z3::expr> unknowns_in(const z3::expr& formula);

}  // namespace heardof::regions
