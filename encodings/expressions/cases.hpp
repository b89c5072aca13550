// Numbers as one literal for each possible value, which is how the variables of an algorithm are kept.
#pragma once

#include <optional>
#include <tuple>

#include "encodings/expressions/conditions.hpp"

namespace heardof {

/// Exactly one literal is true, unless evaluation went wrong. A Boolean has the values 0 and 1.
using Cases = std::map<Integer, Lit>;

/// What a scene shows of an algorithm.
struct SymbolicStore {
  /// Without a process, the reader's own.
  std::function<const Cases&(Integer variable, std::optional<Process>)> value;
  /// For what an algorithm keeps: the scene after a round from 0 to this one.
  std::function<const SymbolicScene&(Round)> after = nullptr;
  /// For a Once in this scene and the values of its free variables: its truth, and whether getting it goes wrong.
  mutable std::map<std::pair<const ExprNode*, IntegerSet>, std::pair<Lit, Lit>> once{};
};

/// into |= more, if `on`. Throws GaveUp past limits::value_cases.
void merge(Circuit& circuit, Cases& into, const Cases& more, Lit on);
Lit is_value(const Cases& cases, Integer value);
Lit same_value(Circuit& circuit, const Cases& a, const Cases& b);
Lit no_greater(Circuit& circuit, const Cases& a, const Cases& b);
/// Add, Subtract, Multiply, Divide or Modulo. `undefined` gains the cases that overflow or divide by zero.
Cases combine(Circuit& circuit, Op op, const Cases& a, const Cases& b, Lit& undefined);

// In conditions.cpp. The scene needs a store.
Cases encode_cases(Circuit& circuit, const Expr& expr, const SymbolicScene& scene);
SymbolicSet encode_set(Circuit& circuit, const Expr& expr, const SymbolicScene& scene);

}  // namespace heardof
