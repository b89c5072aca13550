// Membership in the atoms, on concrete values.
#pragma once

#include <functional>

#include "semantics/definitions.hpp"

namespace heardof {

/// The largest member of a Crash or Loss term within the box, if there is one.
std::optional<Collection> crash_member(const TermNode& crash, const Box& box);
std::optional<Collection> loss_member(const TermNode& loss, const Box& box, int n);

/// Thrown where a search would take too long.
struct TooLarge {};

struct Cell {
  Round round;
  Process receiver;
};

/// Takes messages out of these cells of `member`, the largest collection of the box, until `test` passes. Throws
/// TooLarge.
bool lower_until(const Box& box, const std::vector<Cell>& cells, Collection& member, const std::function<bool()>& test);

/// A member of a Product, EveryRound or When term, by trying the sets in the box. Unless `build` is set, cells that
/// are unconstrained are taken on trust: a predicate allows something in every round. `spend` is told of each try.
std::optional<Collection> condition_member(const Question& question, int n, bool build,
                                           const std::function<void(Integer)>& spend);

}  // namespace heardof
