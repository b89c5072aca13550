// The processes of a group have the same variables and are all heard or all unheard, so an expression has one value
// for all of them: a set of processes is a union of groups, and its size is the sum of theirs. Whoever is told apart is
// first made a group of its own: `self`, a process that is given by its number, or a variable that is compared.
//
// The order in which a quantifier visits its members is not kept, so some hazards that evaluation skips are listed.
#include "encodings/counting/local_states/reader.hpp"

#include <utility>

#include "simplify/algorithm_cycle.hpp"

namespace heardof::census {
namespace {

// For a part that reads only the graph. `receivers` has a bit for each variable that is known to be a process.
bool always_has_a_value(const Expr& e, Setting& setting, std::uint64_t receivers = 0) {
  constexpr Integer small = 1 << 15;
  const auto is_small = [](const Expr& x) { return x->constant() && x->number > 0 && x->number < small; };
  const auto is_leaf = [](const Expr& x) { return x->op == Op::Size || x->op == Op::Parameter; };
  const std::vector<Expr>& args = e->args;
  switch (e->op) {
    case Op::Constant: return e->number > -small * small && e->number < small * small;
    case Op::HeardBy:
      if (args[0]->constant()) return setting.is_process(args[0]->number);
      return args[0]->op == Op::Variable && (args[0]->reads.variables & receivers) != 0;
    case Op::Multiply:
      if ((is_small(args[0]) && is_leaf(args[1])) || (is_small(args[1]) && is_leaf(args[0]))) break;
      return false;
    case Op::Divide:
    case Op::Modulo:
      if (is_small(args[1])) break;
      return false;
    case Op::Range: return setting.is_all(e);
    case Op::Index:
    case Op::Least:
    case Op::Greatest:
    case Op::Sum: return false;
    default: break;
  }
  if (e->binds()) {
    const bool of_processes = setting.is_all(args[0]) || args[0]->op == Op::HeardBy;
    return always_has_a_value(args[0], setting, receivers) &&
           always_has_a_value(args[1], setting,
                              of_processes ? receivers | bit_of(e->number) : receivers & ~bit_of(e->number));
  }
  return std::all_of(args.begin(), args.end(),
                     [&](const Expr& arg) { return always_has_a_value(arg, setting, receivers); });
}

}  // namespace

void add_option(Options& options, Integer x, const Formula& on) {
  if (on.is_false()) return;
  const auto [entry, fresh] = options.try_emplace(x, on);
  if (!fresh) entry->second = either(entry->second, on);
}

void Reader::under(const Formula& guard, const std::function<void()>& body) {
  if (guard.is_false()) return;
  const Formula outer = path_;
  path_ = both(outer, guard);
  body();
  path_ = outer;
}

void Reader::earlier(const ExprNode& e, const std::function<void()>& body) {
  const int outer = std::exchange(lag_, e.op == Op::Initially || lag_ == at_start ? at_start : lag_ + 1);
  body();
  lag_ = outer;
}

void Reader::branches(const ExprNode& e, const std::function<void(const Formula&, const Expr&)>& body) {
  for (const auto& entry : values(e.args[0])) {
    const Integer position = e.op == Op::If ? 2 - entry.first : entry.first;
    if (position < 1 || position >= std::ssize(e.args)) {
      hazard(entry.second);
    } else {
      under(entry.second, [&] { body(entry.second, e.args[position]); });
    }
  }
}

Formula Reader::truth(const Expr& expr) {
  const ExprNode& e = *expr;
  setting_.spend(1);
  const bool joins = e.op == Op::Not || e.op == Op::And || e.op == Op::Or;
  if (e.reads.heard_by && !view_->one_receiver && !joins && !reads_history(expr)) return about_graph(expr);
  Formula result = z3_.bool_val(false);
  switch (e.op) {
    case Op::Constant: return z3_.bool_val(e.number != 0);
    case Op::Not: return negated(truth(e.args[0]));
    case Op::And:
    case Op::Or: {
      const bool flip = e.op == Op::Or;
      const Formula left = negated(truth(e.args[0]), flip);
      under(left, [&] { result = both(left, negated(truth(e.args[1]), flip)); });
      return negated(result, flip);
    }
    case Op::AtMost:
    case Op::Equal: return compare(e);
    case Op::Subset: return within(e.args[0], e.args[1]);
    case Op::In: return contains(e.args[1], e.args[0]);
    case Op::If:
    case Op::Index:
      branches(e, [&](const Formula& on, const Expr& value) { result = either(result, both(on, truth(value))); });
      return result;
    case Op::Forall:
    case Op::Exists: return quantified(e);
    case Op::Stored: {
      const Options options = stored(e);
      return options.contains(1) ? options.at(1) : result;
    }
    case Op::Previous:
    case Op::Initially: earlier(e, [&] { result = truth(e.args[0]); }); return result;
    case Op::Once: return once(e);
    default: out_of_place(e);
  }
}

Formula Reader::compare(const ExprNode& e) {
  const Expr& a = e.args[0];
  const Expr& b = e.args[1];
  if (a->type == Type::Set) {
    const Formula one_way = within(a, b);
    return both(one_way, within(b, a));
  }
  if (e.op == Op::Equal && (is_process(a) || is_process(b))) return same_process(a, b);
  const std::array sides{a->type == Type::Boolean ? values(a) : amount(a),
                         a->type == Type::Boolean ? values(b) : amount(b)};
  const auto* left = std::get_if<Options>(&sides.front());
  const auto* right = std::get_if<Options>(&sides.back());
  if (left == nullptr || right == nullptr) {
    const std::array terms{sum_of(sides[0]).term, sum_of(sides[1]).term};
    return both(at_most(terms[0], terms[1]), e.op == Op::Equal ? at_most(terms[1], terms[0]) : z3_.bool_val(true));
  }
  setting_.spend(std::ssize(*left) * std::ssize(*right));
  std::vector<Formula> ways;
  for (const auto& [x, on] : *left) {
    for (const auto& [y, also] : *right) {
      if (e.op == Op::Equal ? x == y : x <= y) ways.push_back(both(on, also));
    }
  }
  return any_of(z3_, ways);
}

Formula Reader::quantified(const ExprNode& e) {
  const bool flip = e.op == Op::Forall;
  std::vector<Formula> witnesses;
  each(e, [&](const Item& item) {
    witnesses.push_back(both(both(item.in, positive(item.count)), negated(truth(e.args[1]), flip)));
  });
  return negated(any_of(z3_, witnesses), flip);
}

Formula Reader::once(const ExprNode& e) {
  for (std::size_t id = 0; id < bindings_.size(); ++id) {
    if ((e.reads.variables & bit_of(static_cast<Integer>(id))) != 0 && std::holds_alternative<Member>(bindings_.at(id)))
      throw Uncountable("a 'once' about one process", e.where);
  }
  const Round last = round();
  View* const outer = view_;
  const int outer_lag = std::exchange(lag_, 0);
  Formula so_far = z3_.bool_val(false);
  for (Round r = 1; r <= last; ++r) {
    view_ = outer->after(r);
    if (view_ == nullptr) throw Uncountable("'once' over all rounds", e.where);
    under(negated(so_far), [&] { so_far = either(so_far, truth(e.args[0])); });
  }
  view_ = outer;
  lag_ = outer_lag;
  return so_far;
}

Formula Reader::about_graph(const Expr& expr) {
  Expr closed = expr;
  for (std::size_t id = 0; id < bindings_.size(); ++id) {
    if (const auto* value = std::get_if<Integer>(&bindings_.at(id)))
      closed = substitute(closed, static_cast<Integer>(id), number(*value));
  }
  if (closed->reads.stored || closed->reads.variables != 0)
    throw Uncountable("a condition that reads both heard_by and the variables of one process", expr->where);
  if (!always_has_a_value(closed, setting_)) throw Uncountable("this use of heard_by", expr->where);
  return view_->graph(closed, round());
}

}  // namespace heardof::census
