// A specification as it was written. Values and terms share one grammar; elaboration tells them apart.
#pragma once

#include <optional>

#include "language/source.hpp"
#include "model/term.hpp"

namespace heardof {

struct Syntax {
  enum class Kind {
    Number,
    Name,
    Call,      // text(args)
    Index,     // args[0][args[1]]
    Set,       // {args}
    Array,     // [args]
    Operator,  // `text` on one or two args; "^omega" and an open ".." take one
    Binder,    // forall, exists, sum, union: Variable args, perhaps a filter, and last the body
    Member,    // text in args[0]
    Subset,    // text <= args[0]
  };
  Kind kind = Kind::Number;
  std::string text;
  std::vector<Syntax> args;
  Location where;
  int depth = 1;

  [[nodiscard]] bool declares() const { return kind == Kind::Member || kind == Kind::Subset; }
};

struct Definition {
  /// const, def, predicate or strategy
  std::string keyword;
  std::string name;
  std::vector<std::string> parameters;
  Syntax body;
  Location where;
};

struct CheckSyntax {
  std::string name;
  bool negated = false;
  Relation relation = Relation::Valid;
  /// The terms of the claim, in the order of its usual spelling.
  std::vector<Syntax> terms;
  Location where;
};

struct Specification {
  std::vector<Source> sources;
  std::optional<Syntax> processes;
  std::optional<Syntax> rounds;
  std::vector<Definition> definitions;
  std::vector<CheckSyntax> checks;
  /// The fragments that are a term and no claim.
  std::vector<Syntax> terms;
};

}  // namespace heardof
