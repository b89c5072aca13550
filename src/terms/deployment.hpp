// A claim about round changes as deployed protocols make them.
#pragma once

#include "terms/term.hpp"

namespace heardof {

/// What follows `with`. Each is a constant from 0 up, except in a Family.
struct Settings {
  Expr halts = number(0);
  Expr byzantine = number(0);
  Expr restarts = number(0);
  /// Null for no limit.
  Expr buffer;
  Expr resend = number(0);
};

/// `f progresses for P`, or `f valid for P` with a setting, a jump or endless look-ahead.
struct Deployment {
  /// Only a deadlock of the whole system refutes it, and a straggler does not.
  bool progress = false;
  Term strategy;
  Term predicate;
  Settings settings;
  Location where;
};

}  // namespace heardof
