// Listing every state that an algorithm reaches on the network around its predicate.
#pragma once

#include "semantics/trace.hpp"
#include "solver/session.hpp"

namespace heardof {

inline constexpr int most_explored_processes = 12;

struct StateSpace {
  /// If it is not empty, the search ended for this reason, and the rest says nothing.
  std::string obstacle;
  /// A shortest bad run, and one that ends in a run-time error if there is one of that length.
  std::optional<Trace> bad;
  std::size_t states = 0;
  /// The assignments that were carried out on the way.
  std::set<const Step*> reached;
};

StateSpace explore_states(const Invariance& claim, int n, Session& session);

}  // namespace heardof
