#include "analysis/monotonicity.hpp"

#include "analysis/value_bounds.hpp"

namespace heardof {
namespace {

// Whether `e` never falls (or, if not `up`, never rises) as more is heard.
bool moves(const Expr& e, bool up, const BoundsScope& spans) {
  if (!e->reads.heard && !e->reads.heard_by) return true;
  const std::vector<Expr>& args = e->args;
  const auto fixed = [](const Expr& arg) { return !arg->reads.heard && !arg->reads.heard_by; };
  const auto nonnegative = [&](const Expr& arg) { return spans.of(arg).least() >= 0; };
  switch (e->op) {
    case Op::Heard:
    case Op::HeardIn:
    case Op::HeardBy: return up && fixed(args[0]);
    case Op::Size: return moves(args[0], up, spans);
    case Op::Not: return moves(args[0], !up, spans);
    case Op::Multiply:
      if (!nonnegative(args[0]) || !nonnegative(args[1])) return false;
      [[fallthrough]];
    case Op::Add:
    case Op::Intersect:
    case Op::Unite:
    case Op::And:
    case Op::Or: return moves(args[0], up, spans) && moves(args[1], up, spans);
    case Op::Subtract:
    case Op::Without: return moves(args[0], up, spans) && moves(args[1], !up, spans);
    case Op::AtMost:
    case Op::Subset: return moves(args[0], !up, spans) && moves(args[1], up, spans);
    case Op::In: return fixed(args[0]) && moves(args[1], up, spans);
    case Op::Equal: return args[0]->op == Op::Heard && is_everyone(args[1], spans.n()) && moves(args[0], up, spans);
    case Op::Sum:
      if (!fixed(args[0]) && spans.inside(e).of(args[1]).least() < 0) return false;
      [[fallthrough]];
    case Op::Forall:
    case Op::Exists: return moves(args[0], up != (e->op == Op::Forall), spans) && moves(args[1], up, spans.inside(e));
    case Op::If: return fixed(args[0]) && moves(args[1], up, spans) && moves(args[2], up, spans);
    case Op::Filter: return moves(args[0], up, spans) && moves(args[1], up, spans.inside(e));
    case Op::Constant:
    case Op::CurrentRound:
    case Op::Self:
    case Op::Variable:
    case Op::Index:
    case Op::SetOf:
    case Op::Range:
    case Op::Least:
    case Op::Greatest:
    case Op::Divide:
    case Op::Modulo:
    case Op::From:
    case Op::Parameter:
    case Op::Stored:
    case Op::Previous:
    case Op::Initially:
    case Op::Once: break;
  }
  return false;
}

}  // namespace

bool monotone(const Expr& condition, int n) { return moves(condition, true, BoundsScope(n)); }

}  // namespace heardof
