#include "analysis/possible_faults.hpp"

#include <algorithm>

namespace heardof {
namespace {

bool never_empty(const Expr& set) {
  if (set->op == Op::Unite) return never_empty(set->args[0]) || never_empty(set->args[1]);
  return set->constant() ? !set->set.empty() : set->op == Op::SetOf;
}

bool faults_itself(const Expr& e, const BoundsScope& scope) {
  const auto outside = [&](Integer count) {
    const Bounds index = scope.of(e->args[0]);
    return index.least() < 1 || index.most() > count;
  };
  switch (e->op) {
    case Op::Divide:
    case Op::Modulo: {
      const Bounds divisor = scope.of(e->args[1]);
      return divisor.least() <= 0 && divisor.most() >= 0;
    }
    case Op::Index: return outside(std::ssize(e->args) - 1);
    case Op::HeardBy: return outside(scope.n());
    case Op::Least:
    case Op::Greatest: return !never_empty(e->args[0]);
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply:
    case Op::Sum: {
      const Bounds value = scope.of(e);
      return value.bounded() && value.magnitude() > 1e18L;
    }
    case Op::Constant:
    case Op::CurrentRound:
    case Op::Self:
    case Op::Variable:
    case Op::Heard:
    case Op::HeardIn:
    case Op::If:
    case Op::SetOf:
    case Op::Range:
    case Op::Size:
    case Op::Intersect:
    case Op::Unite:
    case Op::Without:
    case Op::Equal:
    case Op::AtMost:
    case Op::Subset:
    case Op::In:
    case Op::Not:
    case Op::And:
    case Op::Or:
    case Op::Forall:
    case Op::Exists:
    case Op::Filter:
    case Op::From:
    case Op::Parameter: return false;
    case Op::Stored:
    case Op::Previous:
    case Op::Initially:
    case Op::Once: break;
  }
  return true;
}

}  // namespace

bool can_fault(const Expr& e, const BoundsScope& scope) {
  // What reads nothing has been folded, unless that failed.
  if (!e->reads.anything()) return !e->constant();
  if (faults_itself(e, scope)) return true;
  if (e->binds()) return can_fault(e->args[0], scope) || can_fault(e->args[1], scope.inside(e));
  return std::any_of(e->args.begin(), e->args.end(), [&](const Expr& arg) { return can_fault(arg, scope); });
}

}  // namespace heardof
