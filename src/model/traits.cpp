#include "model/traits.hpp"

#include "model/evaluate.hpp"
#include "model/open_union.hpp"
#include "model/rhythm.hpp"

namespace heardof {
namespace {

// Whether `e` never falls (or, if not `up`, never rises) as more is heard.
bool moves(const Expr& e, bool up, const Spans& spans) {
  if (!e->reads.heard && !e->reads.heard_by) return true;
  const std::vector<Expr>& args = e->args;
  const auto fixed = [](const Expr& arg) { return !arg->reads.heard && !arg->reads.heard_by; };
  const auto nonnegative = [&](const Expr& arg) { return spans.of(arg).least() >= 0; };
  switch (e->op) {
    case Op::Heard:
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
    default: return false;
  }
}

bool allows_everything(const Term& atom, int n) {
  const auto memory = memory_of(atom->expr, Spans(n));
  if (atom->variables != 0 || !memory || !memory->windowed() || memory->rhythm.last() > limits::rounds) return false;
  const ProcessSet all = ProcessSet::all(n);
  Scene scene{n, 1, {}, [&](Integer) { return all; }, [&](Process) { return all; }};
  for (; scene.round <= memory->rhythm.last(); ++scene.round) {
    for (const Process p : processes(atom->expr->reads.self ? n : 1)) {
      scene.self = p;
      if (!holds(atom->expr, scene)) return false;
    }
  }
  return true;
}

bool some_instance_contains_total(const Term& p, int n) {
  if (p->variables != 0) return false;
  const auto test = [n](const Term& part) { return contains_total(part, n); };
  if (p->form == Form::Open) {
    Instances instances(n);
    const std::vector<Term>& all = instances.of(p, 1);
    return std::any_of(all.begin(), all.end(), test);
  }
  for (const bool full : {false, true}) {
    std::vector<Expr> values;
    for (const Binder& binder : p->binders) values.push_back(constant_set(full ? binder.universe : IntegerSet()));
    if (const auto body = instance(p, values); body && test(*body)) return true;
  }
  return false;
}

}  // namespace

bool receiver_blind(const Term& term) {
  // An early message ties a sender to the receiver of the same name.
  return !any_subterm(term, [](const TermNode& t) {
    return (t.expr && (t.expr->reads.self || t.expr->reads.heard_by)) ||
           (t.form == Form::HeardOf && t.body()->lookahead > 0);
  });
}

bool monotone(const Expr& condition, int n) { return moves(condition, true, Spans(n)); }

bool contains_total(const Term& predicate, int n) {
  const std::vector<Term>& parts = predicate->parts;
  const auto test = [n](const Term& part) { return contains_total(part, n); };
  switch (predicate->form) {
    case Form::Crash:
    case Form::Loss: return true;
    case Form::Product:
    case Form::EveryRound: return allows_everything(predicate, n);
    case Form::Combination: return std::all_of(parts.begin(), parts.end(), test);
    case Form::Union:
    case Form::Succession:
    case Form::Repetition:
    case Form::EachRound: return std::any_of(parts.begin(), parts.end(), test);
    case Form::Choice:
    case Form::Open: return some_instance_contains_total(predicate, n);
    default: return false;
  }
}

// The atoms by inspection, and the operations by the paper's theorem that they preserve both conditions.
bool uniform(const Term& predicate, int n) {
  return timeless(predicate, n) &&
         !any_subterm(predicate, [](const TermNode& t) { return t.form == Form::Loss && !t.total(); });
}

// The atoms by inspection. Under each operation, let the parts that do not supply the cell be total before it.
bool timeless(const Term& predicate, int n) {
  const std::vector<Term>& parts = predicate->parts;
  switch (predicate->form) {
    case Form::Crash: return predicate->onward && predicate->expr->constant() && predicate->expr->number == 1;
    case Form::Loss: return true;
    case Form::Choice: {
      // A monotone condition that allows anything allows everything to arrive, whichever sets are chosen.
      const Term& body = predicate->body();
      if (predicate->variables != 0 || body->form != Form::Product || body->expr->reads.self) return false;
      const auto memory = memory_of(body->expr, scope_of(predicate, Spans(n)));
      return memory && memory->windowed() && memory->rhythm.last() == 1 && monotone(body->expr, n);
    }
    case Form::Product:
      return !predicate->expr->reads.self && ignores_round(predicate, n) && contains_total(predicate, n);
    case Form::Union:
    case Form::Combination:
    case Form::Succession:
    case Form::Repetition:
    case Form::EachRound:
      return !parts.empty() && std::all_of(parts.begin(), parts.end(), [n](const Term& p) { return timeless(p, n); });
    default: return false;
  }
}

bool ignores_round(const Term& atom, int n) {
  const auto memory = memory_of(atom->expr, Spans(n));
  return atom->variables == 0 && memory && memory->windowed() && memory->rhythm.last() == 1;
}

}  // namespace heardof
