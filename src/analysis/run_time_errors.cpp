// The table of operators names the run-time error that each can have, such as a zero divisor. It is ruled out if the
// bounds on the arguments, which hold in every state, exclude the values that cause it.
#include "analysis/run_time_errors.hpp"

#include <algorithm>

namespace heardof {
namespace {

/// A little below 2^60, which is the limit on a number that depends on what was heard.
constexpr Real largest = 1e18L;

bool never_empty(const Expr& set) {
  if (set->op == Op::Unite) return never_empty(set->args[0]) || never_empty(set->args[1]);
  return set->constant() ? !set->set.empty() : set->op == Op::SetOf;
}

bool goes_wrong_itself(const Expr& e, const BoundsScope& scope) {
  const auto outside = [&](Integer count) {
    const Bounds index = scope.of(e->args[0]);
    return index.least() < 1 || index.most() > count;
  };
  switch (operator_of(e->op).error) {
    case Operator::Error::Never: return false;
    case Operator::Error::ZeroDivisor: {
      const Bounds divisor = scope.of(e->args[1]);
      return divisor.least() <= 0 && divisor.most() >= 0;
    }
    case Operator::Error::BadIndex: return outside(std::ssize(e->args) - 1);
    case Operator::Error::BadProcess: return outside(scope.n());
    case Operator::Error::EmptySet: return !never_empty(e->args[0]);
    case Operator::Error::Overflow: {
      const Bounds value = scope.of(e);
      return value.bounded() && value.magnitude() > largest;
    }
    case Operator::Error::Unknown: break;
  }
  return true;
}

// `growing` has a bit for each variable whose range grows with the round.
bool grows(const Expr& e, std::uint64_t growing) {
  if (e->type == Type::Boolean || operator_of(e->op).reads_messages()) return false;
  if (e->op == Op::Modulo) return grows(e->args[1], growing);
  if (e->op == Op::Variable) return (e->reads.variables & growing) != 0;
  return e->op == Op::CurrentRound || e->op == Op::From ||
         std::any_of(e->args.begin(), e->args.end(), [&](const Expr& arg) { return grows(arg, growing); });
}

bool overflows(const Expr& e, const BoundsScope& scope, std::uint64_t growing) {
  if (operator_of(e->op).error == Operator::Error::Overflow) {
    const Bounds value = scope.of(e);
    if (!(value.magnitude() <= largest) && (value.bounded() || grows(e, growing))) return true;
  }
  if (!e->binds())
    return std::any_of(e->args.begin(), e->args.end(), [&](const Expr& arg) { return overflows(arg, scope, growing); });
  const std::uint64_t inner = grows(e->args[0], growing) ? growing | bit_of(e->number) : growing & ~bit_of(e->number);
  return overflows(e->args[0], scope, growing) || overflows(e->args[1], scope.inside(e), inner);
}

}  // namespace

bool can_overflow(const Expr& e, const BoundsScope& scope) { return overflows(e, scope, 0); }

bool can_go_wrong(const Expr& e, const BoundsScope& scope) {
  // What reads nothing has been folded, unless that failed.
  if (!e->reads.anything()) return !e->constant();
  if (goes_wrong_itself(e, scope)) return true;
  if (e->binds()) return can_go_wrong(e->args[0], scope) || can_go_wrong(e->args[1], scope.inside(e));
  return std::any_of(e->args.begin(), e->args.end(), [&](const Expr& arg) { return can_go_wrong(arg, scope); });
}

}  // namespace heardof
