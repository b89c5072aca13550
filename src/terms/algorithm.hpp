// An algorithm of the Heard-Of model with its parameters filled in, and the claim that it keeps a condition.
#pragma once

#include <string>

#include "terms/term.hpp"

namespace heardof {

struct Declared {
  std::string name;
  /// Number or Boolean.
  Type type = Type::Number;
  /// A set that reads nothing but the instance. Null for a Boolean and for an unbounded integer.
  Expr domain;
  /// The first value, or a set of them to choose from. It may read `self`. If it is null, any of the type or domain.
  Expr first;
  Location where;
};

struct Step {
  enum class Kind {
    Assign,  // variable := expr
    Choose,  // variable := any member of expr
    Branch,  // if expr
  };
  Kind kind = Kind::Assign;
  Integer variable = 0;
  Expr expr;
  std::vector<Step> then;
  std::vector<Step> otherwise;
  Location where;
};

struct Algorithm {
  std::string name;
  /// A Stored node's number is a position here.
  std::vector<Declared> variables;
  /// They take turns, and there is at least one.
  std::vector<std::vector<Step>> blocks;
  Location where;
};

/// `algorithm keeps condition under predicate`
struct Invariance {
  std::shared_ptr<const Algorithm> algorithm;
  Expr condition;
  Term predicate;
  Location where;
};

}  // namespace heardof
