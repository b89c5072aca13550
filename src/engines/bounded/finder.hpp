// One query about a goal: a member of a predicate with some property.
#pragma once

#include "engines/bounded/failure.hpp"
#include "engines/bounded/symmetry.hpp"

namespace heardof {

using Pose = std::function<EventReader(Problem&)>;

class Finder {
 public:
  /// Its failures are of `round`.
  Finder(const Claim& goal, Round round, const Context& context)
      : round_(round), context_(context), symmetry_(goal, context, round) {}

  [[nodiscard]] const Symmetry& symmetry() const { return symmetry_; }
  /// Solves for a member of `left`, a predicate or null, that has what `pose` requires.
  [[nodiscard]] std::optional<Failure> find(const std::string& purpose, const Term& left, Round rounds,
                                            const Pose& pose, const Pinned& pinned = {}) const;

 private:
  Round round_;
  const Context& context_;
  Symmetry symmetry_;
};

}  // namespace heardof
