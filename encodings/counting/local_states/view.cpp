#include "encodings/counting/local_states/view.hpp"

#include "terms/statement.hpp"

namespace heardof::local_states {
namespace {

bool is_variable(const Expr& e, Integer id) { return e->op == Op::Variable && e->number == id; }

template <class Test>
bool some_use(const Expr& e, Integer id, const Test& test) {
  if ((e->reads.variables & bit_of(id)) == 0) return false;
  for (std::size_t i = 0; i < e->args.size(); ++i) {
    if (is_variable(e->args[i], id) ? test(*e, i) : some_use(e->args[i], id, test)) return true;
  }
  return false;
}

bool told_apart(const Expr& body, Integer id) {
  return some_use(body, id, [](const ExprNode& user, std::size_t i) {
    // A set that reads a variable may hold that one process of a group and not the others.
    if (user.op == Op::In) return user.args[1]->reads.variables != 0 && user.args[1]->op != Op::HeardBy;
    return user.op == Op::SetOf || (user.op == Op::Equal && user.args[1 - i]->op == Op::Variable);
  });
}

bool splits_a_group(const Expr& e) {
  return (e->binds() && told_apart(e->args[1], e->number)) ||
         std::any_of(e->args.begin(), e->args.end(), splits_a_group);
}

bool read_during_a_split(const Expr& e, Integer id) {
  if ((e->reads.variables & bit_of(id)) == 0) return false;
  if (e->binds() && (e->args[1]->reads.variables & bit_of(id)) != 0 && splits_a_group(e)) return true;
  return std::any_of(e->args.begin(), e->args.end(), [&](const Expr& arg) { return read_during_a_split(arg, id); });
}

}  // namespace

bool Setting::is_process(Integer number) {
  constexpr Integer largest_name = 64;
  if (number < 1 || n != all_processes) return number >= 1 && number <= n;
  if (number > largest_name) throw Uncountable("a process with so high a number");
  least_n = std::max(least_n, number);
  return true;
}

bool Setting::is_all(const Expr& set) const {
  if (set->op != Op::Range) return is_everyone(set, n);
  return same(set->args[0], number(1)) && same(set->args[1], parameter(0));
}

void Setting::spend(Integer steps) {
  constexpr Integer between_polls = 4096;
  if (budget % between_polls < steps) sizes.session.poll();
  if ((budget -= steps) < 0) throw Uncountable("so many local states");
}

bool used_as_process(const Expr& body, Integer id) {
  return some_use(body, id, [](const ExprNode& user, std::size_t i) {
    if (user.op == Op::In) return user.args[1]->reads.heard || user.args[1]->reads.heard_by;
    return user.op == Op::Stored || user.op == Op::HeardBy ||
           (user.op == Op::Equal && user.args[1 - i]->op == Op::Self);
  });
}

// A variable that stands for any member of a group stays with that group when an inner variable is taken out of it.
// That would lose the case in which the two are one process, so the outer one is set apart first.
bool singled_out(const Expr& body, Integer id) { return told_apart(body, id) || read_during_a_split(body, id); }

bool needs_self(const Expr& expr) {
  if (!expr->reads.self) return false;
  for (std::size_t i = 0; i < 2 && expr->op == Op::Equal; ++i) {
    const Expr& other = expr->args[1 - i];
    if (expr->args[i]->op == Op::Self && other->op != Op::Variable && !other->reads.self) return false;
  }
  return expr->op == Op::Self || std::any_of(expr->args.begin(), expr->args.end(), needs_self);
}

}  // namespace heardof::local_states
