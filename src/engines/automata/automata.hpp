// Deciding inclusions of views for all rounds, for small systems, with finite automata.
#pragma once

#include "solver/session.hpp"
#include "terms/term.hpp"

namespace heardof {

/// Every history that `left` gives to `left_self`, `right` gives to `right_self`. A predicate gives its prefixes at
/// that receiver, and a strategy the states that it accepts.
struct ViewInclusion {
  Term left;
  Process left_self;
  Term right;
  Process right_self;
};

struct Exploration {
  /// False if a term has no finite automaton that is known, or they grew too large.
  bool complete = false;
  /// If complete, the least round in which an inclusion fails.
  std::optional<Round> failure;
  std::size_t states = 0;
};

Exploration explore(const std::vector<ViewInclusion>& inclusions, int n, Session& session);

}  // namespace heardof
