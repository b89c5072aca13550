#include "language/lint.hpp"

#include <fmt/core.h>

namespace heardof {
namespace {

void warn(std::vector<Warning>& warnings, const std::string& message, Location where) {
  constexpr std::size_t most = 100;
  const bool known = std::any_of(warnings.begin(), warnings.end(), [&](const Warning& w) {
    return w.where.source == where.source && w.where.offset == where.offset;
  });
  if (!known && warnings.size() < most) warnings.push_back({message, where});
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
  if (atom == Form::EveryRound && (condition->op == Op::Heard || condition->op == Op::Self)) {
    refuse("every_round speaks of all receivers at once, so it has no 'heard' or 'self'; use heard_by(p)");
  }
  if (atom == Form::Product && condition->op == Op::Heard && condition->args[0]->op != Op::CurrentRound) {
    refuse("a product constrains each round on its own; heard(i) belongs in 'when'");
  }
  for (const Expr& arg : condition->args) check_reads(arg, atom);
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
