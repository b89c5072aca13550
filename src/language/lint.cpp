#include "language/lint.hpp"

#include <fmt/format.h>

namespace heardof {
namespace {

bool looks_back(const Expr& e) { return e->op == Op::Previous || e->op == Op::Initially || e->op == Op::Once; }
bool reads_other_round(const Expr& e) {
  return e->op == Op::HeardIn || (e->op == Op::Heard && e->args[0]->op != Op::CurrentRound);
}
constexpr const char* only_in_keeps = "previous, initially and once belong in the condition that an algorithm keeps";
constexpr const char* only_in_strategies = "a range of rounds without an end belongs in 'when' or 'jump'";

void check_jumps(const Term& term, bool allowed) {
  if (term->form == Form::Jump && !allowed) throw InputError("a jump stands alone or under '|'", term->where);
  for (const Term& part : term->parts) {
    if (part->endless) check_jumps(part, allowed && term->form == Form::Union);
  }
}

void lint(const Expr& e, int n, std::vector<Warning>& warnings) {
  const auto of_processes = [](const Expr& arg) {
    return arg->op == Op::Self || (arg->type == Type::Set && (arg->reads.heard || arg->reads.heard_by));
  };
  const bool relates = e->op == Op::In || e->op == Op::Equal || e->op == Op::Subset || e->op == Op::Without ||
                       e->op == Op::Intersect || e->op == Op::Unite;
  for (const Expr& arg : e->args) {
    lint(arg, n, warnings);
    if (!relates || !arg->constant() || std::none_of(e->args.begin(), e->args.end(), of_processes)) continue;
    lint_processes(arg, n, warnings);
  }
}

}  // namespace

void warn(std::vector<Warning>& warnings, const std::string& message, Location where) {
  constexpr std::size_t most = 100;
  const auto same_place = [&](const Warning& w) {
    return w.where.source == where.source && w.where.offset == where.offset;
  };
  if (warnings.size() < most && std::none_of(warnings.begin(), warnings.end(), same_place))
    warnings.push_back({message, where});
}

void lint_processes(const Expr& constant, int n, std::vector<Warning>& warnings) {
  for (const Integer p : constant->type == Type::Set ? constant->set : IntegerSet{constant->number}) {
    if (p >= 1 && p <= n) continue;
    return warn(warnings, fmt::format("there is no process {}: they are numbered 1..{}", p, n), constant->where);
  }
}

void check_reads(const Expr& condition, Form atom) {
  const auto refuse = [&](const char* message) { throw InputError(message, condition->where); };
  if (condition->op == Op::HeardBy && atom != Form::EveryRound)
    refuse("heard_by belongs in every_round; use 'heard' here");
  if (atom == Form::EveryRound &&
      (condition->op == Op::Heard || condition->op == Op::HeardIn || condition->op == Op::Self)) {
    refuse("every_round speaks of all receivers at once, so it has no 'heard' or 'self'; use heard_by(p)");
  }
  if (atom == Form::Product && reads_other_round(condition)) {
    refuse("a product constrains each round on its own; heard(i) belongs in 'when'");
  }
  if (condition->op == Op::From && atom != Form::When) refuse(only_in_strategies);
  if (condition->op == Op::Stored) refuse("a predicate or a strategy cannot read the variables of an algorithm");
  if (looks_back(condition)) refuse(only_in_keeps);
  for (const Expr& arg : condition->args) check_reads(arg, atom);
}

void check_step_reads(const Expr& expr) {
  const auto refuse = [&](const char* message) { throw InputError(message, expr->where); };
  if (expr->op == Op::HeardBy) refuse("a process knows only whom it hears itself; use 'heard' here");
  if (reads_other_round(expr)) refuse("an algorithm hears the current round only; keep what it needs in a variable");
  if (expr->op == Op::From) refuse(only_in_strategies);
  if (looks_back(expr)) refuse(only_in_keeps);
  for (const Expr& arg : expr->args) check_step_reads(arg);
}

void check_kept_reads(const Expr& expr) {
  const auto refuse = [&](const char* message) { throw InputError(message, expr->where); };
  if (expr->op == Op::Heard || expr->op == Op::HeardIn || expr->op == Op::Self)
    refuse("this condition speaks of all processes at once, so it has no 'heard' or 'self'; use heard_by(p)");
  if (expr->op == Op::Stored && expr->args.empty())
    refuse("each process has its own copy of this; say whose, as in x[p]");
  if (expr->op == Op::From) refuse(only_in_strategies);
  for (const Expr& arg : expr->args) check_kept_reads(arg);
}

void check_endless(const Term& term, bool deployed) {
  if (!term->endless) return;
  if (deployed && term->strategy()) check_jumps(term, true);
  if (!deployed && term->parts.empty()) {
    throw InputError(fmt::format("{} has a meaning only in the strategy of 'valid' or 'progresses'; ho, dominates, "
                                 "inclusion and 'is' take none",
                                 term->form == Form::Jump ? "a jump" : "endless look-ahead"),
                     term->where);
  }
  for (const Term& part : term->parts) check_endless(part, deployed && term->strategy() && part->strategy());
}

void lint(const Term& term, int n, std::vector<Warning>& warnings) {
  if (term->expr) lint(term->expr, n, warnings);
  if (const auto threshold = threshold_of(term); threshold && *threshold > n && term->strategy()) {
    warn(warnings, fmt::format("this waits for {} messages, and there are only {} processes", *threshold, n),
         term->where);
  }
  for (const Term& part : term->parts) lint(part, n, warnings);
}

}  // namespace heardof
