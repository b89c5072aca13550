// What a query has found of a counterexample to a Claim, before that is completed and shrunk.
#pragma once

#include "encodings/boolean/problem.hpp"
#include "engines/context.hpp"
#include "engines/goal.hpp"
#include "semantics/counterexample.hpp"

namespace heardof {

struct Failure {
  Round round = 1;
  /// What the query fixed of the counterexample. A state is in the cells of `process`.
  Box box;
  Process process;
  std::optional<Asymmetry> asymmetry;
  /// For a family: the rounds of the accepted and the rejected state. The latter's cells start after `offset`.
  Round accepted = 1;
  Round rejected = 1;
  Round offset = 0;
  /// For a stall: its events, on a collection in the box.
  std::function<std::vector<Event>(const Collection&)> events;
  /// Poses the whole failure again, on a symbolic collection with a floor. Null if that formula would be too large.
  std::function<EventReader(Problem&)> pose;
};

}  // namespace heardof
