// Typed, immutable expressions over integers, Booleans and sets: the conditions inside terms.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "model/error.hpp"

namespace heardof {

using Integer = std::int64_t;
/// Sorted, without repeats.
using IntegerSet = std::vector<Integer>;

enum class Type { Number, Boolean, Set };

// clang-format off
enum class Op {
  Constant, CurrentRound, Self, Variable,
  Heard,    // (round)
  HeardBy,  // (process)
  Index,    // (position, element...)
  SetOf, Range, Size,
  Add, Subtract, Multiply, Divide, Modulo,
  Intersect, Unite, Without,
  Equal, AtMost, Subset, In,
  Not, And, Or,
  Sum, Forall, Exists,  // (domain, body), binding `number`
};
// clang-format on

struct ExprNode;
using Expr = std::shared_ptr<const ExprNode>;

/// What an expression reads besides constants.
struct Reads {
  bool round = false;
  bool self = false;
  bool heard = false;
  bool heard_by = false;
  /// One bit for each free variable. A variable is numbered by the nesting depth of its binder.
  std::uint64_t variables = 0;

  [[nodiscard]] bool state() const { return round || self || heard || heard_by; }
  [[nodiscard]] bool anything() const { return state() || variables != 0; }
  void add(const Reads& other);
};

inline std::uint64_t bit_of(Integer variable) { return std::uint64_t{1} << variable; }

struct ExprNode {
  Op op = Op::Constant;
  Type type = Type::Number;
  /// A constant number or Boolean, or the variable that is read or bound.
  Integer number = 0;
  IntegerSet set;
  std::vector<Expr> args;
  Location where;

  Reads reads;
  Integer size = 1;
  int depth = 1;

  [[nodiscard]] bool constant() const { return op == Op::Constant; }
  [[nodiscard]] bool binds() const { return op == Op::Sum || op == Op::Forall || op == Op::Exists; }
};

Expr number(Integer value, Location where = {});
Expr boolean(bool value, Location where = {});
Expr constant_set(IntegerSet members, Location where = {});
Expr variable(Integer id, Type type, Location where = {});
/// Builds a node from arguments of the right types, and folds it if it reads nothing.
Expr apply(Op op, std::vector<Expr> args, Location where = {}, Integer bound = 0);
/// `size(heard) >= threshold`
Expr heard_at_least(const Expr& threshold, Location where = {});

Expr substitute(const Expr& expr, Integer id, const Expr& value);
bool same(const Expr& a, const Expr& b);
/// Whether a constant is the set 1..n.
bool is_everyone(const Expr& expr, int n);

}  // namespace heardof
