// A number is split by value for as long as it can be. Once it counts processes or reads the instance, it is a term.
#include "encodings/counting/local_states/reader.hpp"
#include "terms/statement.hpp"

namespace heardof::census {
namespace {

/// Beyond this a term might overflow, which arithmetic on the mathematical integers would not show.
constexpr double largest_reach = 1e18;

bool is_fixed(const Options& options) { return options.size() == 1 && options.begin()->second.is_true(); }

}  // namespace

Options Reader::values(const Expr& expr, const Expr& domain) {
  Options found;
  if (expr->type == Type::Boolean) {
    const Formula value = truth(expr);
    add_option(found, 0, negated(value));
    add_option(found, 1, value);
    return found;
  }
  Amount value = amount(expr);
  if (auto* options = std::get_if<Options>(&value)) return std::move(*options);
  if (!domain) throw Uncountable("a count or a parameter that is used as a value", expr->where);
  setting_.spend(std::ssize(domain->set));
  std::vector<Formula> inside;
  for (const Integer x : domain->set)
    add_option(found, x, inside.emplace_back(std::get<Sum>(value).term == z3_.int_val(x)));
  hazard(negated(any_of(z3_, inside)));
  return found;
}

Reader::Sum Reader::sum_of(const Amount& amount) {
  if (const auto* sum = std::get_if<Sum>(&amount)) return *sum;
  std::vector<Count> terms;
  double reach = 0;
  for (const auto& [x, on] : std::get<Options>(amount)) {
    terms.push_back(only_if(on, z3_.int_val(x)));
    reach = std::max(reach, std::abs(static_cast<double>(x)));
  }
  return {total(z3_, terms), reach};
}

Reader::Amount Reader::amount(const Expr& expr) {
  const ExprNode& e = *expr;
  setting_.spend(1);
  const auto fixed = [&](Integer x) { return Options{{x, z3_.bool_val(true)}}; };
  if (is_process(expr)) {
    if (name_of(expr) == 0) throw Uncountable("arithmetic on the numbers of processes", e.where);
    return fixed(name_of(expr));
  }
  Amount result;
  switch (e.op) {
    case Op::Constant: return fixed(e.number);
    case Op::CurrentRound: return fixed(round());
    case Op::Parameter: return Sum{setting_.sizes.values.at(e.number), limits::processes};
    case Op::Variable:
      if (const auto* value = std::get_if<Integer>(&bindings_.at(e.number))) return fixed(*value);
      throw Uncountable("this use of a receiver", e.where);
    case Op::Stored: return stored(e);
    case Op::Least:
    case Op::Greatest: return extreme(e);
    case Op::Previous:
    case Op::Initially: earlier(e, [&] { result = amount(e.args[0]); }); return result;
    case Op::If:
    case Op::Index: return chosen(e);
    case Op::Size:
    case Op::Sum: result = counted(e); break;
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply:
    case Op::Divide:
    case Op::Modulo: result = calculate(e); break;
    default: out_of_place(e);
  }
  if (const auto* sum = std::get_if<Sum>(&result); sum != nullptr && sum->reach > largest_reach)
    throw Uncountable("a number that may overflow", e.where);
  return result;
}

Options Reader::stored(const ExprNode& e) {
  const std::size_t slot = lag_ == 0 ? static_cast<std::size_t>(e.number) : setting_.echoes.at({e.number, lag_});
  if (e.args.empty()) return {{view_->own->values[slot], z3_.bool_val(true)}};
  Options found;
  for (const auto& [g, on] : groups_of(e.args[0], true)) {
    const Group& group = view_->groups[g];
    if (view_->own != nullptr) hazard(both(on, negated(group.heard)));
    add_option(found, group.state.values[slot], on);
  }
  return found;
}

Options Reader::extreme(const ExprNode& e) {
  const Options set = members(e.args[0]);
  std::vector<std::pair<Integer, Formula>> ordered(set.begin(), set.end());
  if (e.op == Op::Greatest) std::reverse(ordered.begin(), ordered.end());
  Options found;
  Formula none_yet = z3_.bool_val(true);
  for (const auto& [x, on] : ordered) {
    add_option(found, x, both(none_yet, on));
    none_yet = both(none_yet, negated(on));
  }
  hazard(none_yet);
  return found;
}

Reader::Amount Reader::chosen(const ExprNode& e) {
  std::vector<std::pair<Formula, Amount>> ways;
  branches(e, [&](const Formula& on, const Expr& value) { ways.emplace_back(on, amount(value)); });
  if (std::all_of(ways.begin(), ways.end(), [](const auto& way) { return way.second.index() == 0; })) {
    Options found;
    for (const auto& [on, value] : ways) {
      for (const auto& [x, also] : std::get<Options>(value)) add_option(found, x, both(on, also));
    }
    return found;
  }
  std::vector<Count> terms;
  double reach = 0;
  for (const auto& [on, value] : ways) {
    const Sum sum = sum_of(value);
    terms.push_back(only_if(on, sum.term));
    reach = std::max(reach, sum.reach);
  }
  return Sum{total(z3_, terms), reach};
}

Reader::Amount Reader::counted(const ExprNode& e) {
  std::vector<Count> terms;
  double reach = 0;
  if (e.op == Op::Sum) {
    each(e, [&](const Item& item) {
      for (const auto& [x, on] : values(e.args[1])) {
        if (x != 0) terms.push_back(only_if(both(item.in, on), x == 1 ? item.count : item.count * z3_.int_val(x)));
        reach += std::abs(static_cast<double>(x)) * limits::processes;
      }
    });
  } else if (is_crowd(e.args[0])) {
    const Crowd in = crowd(e.args[0]);
    for (std::size_t g = 0; g < in.size(); ++g) terms.push_back(only_if(in[g], view_->groups[g].count));
  } else {
    const Options set = members(e.args[0]);
    if (std::all_of(set.begin(), set.end(), [](const auto& entry) { return entry.second.is_true(); }))
      return Options{{std::ssize(set), z3_.bool_val(true)}};
    for (const auto& entry : set) terms.push_back(only_if(entry.second, z3_.int_val(1)));
  }
  return Sum{total(z3_, terms), reach + limits::set_size};
}

Reader::Amount Reader::calculate(const ExprNode& e) {
  const std::array sides{amount(e.args[0]), amount(e.args[1])};
  const auto* left = std::get_if<Options>(&sides.front());
  const auto* right = std::get_if<Options>(&sides.back());
  if (left != nullptr && right != nullptr) {
    setting_.spend(std::ssize(*left) * std::ssize(*right));
    Options found;
    for (const auto& [x, on] : *left) {
      for (const auto& [y, also] : *right) {
        const auto result = arithmetic(e.op, x, y);
        if (result) add_option(found, *result, both(on, also));
        if (!result) hazard(both(on, also));
      }
    }
    return found;
  }
  // A leader that rotates: from some size on, the remainder changes nothing.
  if (e.op == Op::Modulo && same(e.args[1], parameter(0)) && left != nullptr && is_fixed(*left) &&
      left->begin()->first >= 0 && left->begin()->first < limits::processes &&
      setting_.is_process(left->begin()->first + 1))
    return *left;
  const Sum a = sum_of(sides[0]);
  const Sum b = sum_of(sides[1]);
  if (e.op == Op::Add || e.op == Op::Subtract)
    return Sum{e.op == Op::Add ? a.term + b.term : a.term - b.term, a.reach + b.reach};
  const Options* few = right != nullptr || e.op != Op::Multiply ? right : left;
  if (few == nullptr || (e.op != Op::Multiply && !few->empty() && few->begin()->first <= 0))
    throw Uncountable("a product or a quotient of two unknowns", e.where);
  const Count& other = few == right ? a.term : b.term;
  std::vector<Count> terms;
  for (const auto& [x, on] : *few) {
    const Count k = z3_.int_val(x);
    terms.push_back(only_if(on, e.op == Op::Multiply ? k * other : e.op == Op::Divide ? other / k : z3::mod(other, k)));
  }
  return Sum{total(z3_, terms), e.op == Op::Multiply ? a.reach * b.reach : std::max(a.reach, b.reach)};
}

}  // namespace heardof::census
