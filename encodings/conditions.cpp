// The round, `self` and bound variables are constants here, so only what was heard is symbolic. A number is a weighted
// sum of literals, and a comparison is one threshold gate. What is not linear splits on the values that an operand can
// take. `and`, `or` and the quantifiers guard their later operands in the order in which terms/evaluate.cpp runs them.
//
// In an algorithm the variables are symbolic too. There a number is split by value throughout, unless it counts.
#include "encodings/conditions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "encodings/cases.hpp"
#include "terms/evaluate.hpp"

namespace heardof {
namespace {

constexpr Integer largest_sum = Integer{1} << 60;

bool is_arithmetic(Op op) {
  return op == Op::Add || op == Op::Subtract || op == Op::Multiply || op == Op::Divide || op == Op::Modulo;
}

// Whether a number is better kept as a sum than split by value.
bool counts(const Expr& e) {
  if (e->op == Op::Size || e->op == Op::Sum) return true;
  const bool linear = e->op == Op::Add || e->op == Op::Subtract || e->op == Op::Multiply;
  return linear && (counts(e->args[0]) || counts(e->args[1]));
}

class Translator {
 public:
  Translator(Circuit& circuit, const SymbolicScene& scene) : c_(circuit), scene_(&scene), hazards_(scene.hazards) {}

  Lit truth(const Expr& expr) {
    const ExprNode& e = *expr;
    const std::vector<Expr>& args = e.args;
    if (const Linear* value = given(e)) return at_least(c_, *value, 1);
    switch (e.op) {
      case Op::Constant: return Lit::constant(e.number != 0);
      case Op::Not: return !truth(args[0]);
      case Op::And:
      case Op::Or: {
        const bool flip = e.op == Op::Or;
        const Lit left = truth(args[0]).flipped(flip);
        return c_.both(left, guarded(left, [&] { return truth(args[1]); }).flipped(flip)).flipped(flip);
      }
      case Op::AtMost:
        if (!by_value(args[0]) || !by_value(args[1])) return ordered(number(args[0]), number(args[1]), e);
        return no_greater(c_, cases_of(args[0]), cases_of(args[1]));
      case Op::Subset: return within(set(args[0]), set(args[1]));
      case Op::Equal: return equal(e);
      case Op::In: return member(e);
      case Op::Index: {
        Lits options;
        indexed(e, std::ssize(args) - 1, [&](Integer i, Lit on) { options.push_back(c_.both(on, truth(args[i]))); });
        return c_.any(options);
      }
      case Op::If: {
        Lits options;
        branches(e, [&](const Expr& value, Lit on) { options.push_back(c_.both(on, truth(value))); });
        return c_.any(options);
      }
      case Op::Forall:
      case Op::Exists: return quantified(e);
      case Op::Stored: return is_value(stored_cases(e), 1);
      case Op::Previous:
      case Op::Initially: return earlier(e, [&] { return truth(args[0]); });
      case Op::Once: return once(e);
      default: out_of_place(e);
    }
  }

  Linear number(const Expr& expr) {
    const ExprNode& e = *expr;
    if (const Linear* value = given(e)) return *value;
    Linear sum;
    if (by_value(expr) && (e.op == Op::Stored || !e.args.empty())) {
      for (const auto& [x, on] : cases_of(expr)) add(sum, {x, {}}, 1, on, e);
      return checked(std::move(sum), e);
    }
    switch (e.op) {
      case Op::Constant: return {e.number, {}};
      case Op::CurrentRound: return {scene_->round, {}};
      case Op::Self: return {scene_->self.number(), {}};
      case Op::Variable: return {variables_.at(e.number), {}};
      case Op::Size:
        for (const auto& entry : set(e.args[0])) add(sum, {1, {}}, 1, entry.second, e);
        break;
      case Op::Sum:
        each(e, [&](Lit on) {
          add(sum, guarded(on, [&] { return number(e.args[1]); }), 1, on, e);
          return true;
        });
        break;
      case Op::Index:
        indexed(e, std::ssize(e.args) - 1, [&](Integer i, Lit on) { add(sum, number(e.args[i]), 1, on, e); });
        break;
      case Op::If: branches(e, [&](const Expr& value, Lit on) { add(sum, number(value), 1, on, e); }); break;
      case Op::Least:
      case Op::Greatest:
        for (const auto& [x, on] : extremes(e)) add(sum, {x, {}}, 1, on, e);
        break;
      case Op::Add:
      case Op::Subtract:
      case Op::Multiply:
      case Op::Divide:
      case Op::Modulo: {
        const Linear left = number(e.args[0]);
        sum = calculate(e, left, number(e.args[1]));
        break;
      }
      default: out_of_place(e);
    }
    return checked(std::move(sum), e);
  }

  // The values that a number can take. A choice among values is split by branch, since its terms exclude each other.
  Cases cases_of(const Expr& expr) {
    const ExprNode& e = *expr;
    if (e.op == Op::Least || e.op == Op::Greatest) return extremes(e);
    if (e.op != Op::If) return scene_->store != nullptr ? split(expr) : cases(number(expr), e);
    Cases found;
    branches(e, [&](const Expr& value, Lit on) {
      for (const auto& [x, also] : cases_of(value)) found[x] = c_.either(found[x], c_.both(on, also));
    });
    return found;
  }

  SymbolicSet set(const Expr& expr) {
    const ExprNode& e = *expr;
    SymbolicSet members;
    switch (e.op) {
      case Op::Constant:
        for (const Integer x : e.set) members.emplace_back(x, yes);
        return members;
      case Op::Variable: return scene_->sets->at(e.number);
      case Op::Range: return range(e);
      case Op::Previous:
      case Op::Initially: return earlier(e, [&] { return set(e.args[0]); });
      case Op::Heard:
        for (const auto& [i, on] : cases_of(e.args[0])) unite(members, heard(i), on);
        return members;
      case Op::HeardIn:
        for (const auto& [i, on] : set(e.args[0])) unite(members, heard(i), on);
        return members;
      case Op::If: branches(e, [&](const Expr& value, Lit on) { unite(members, set(value), on); }); return members;
      case Op::Filter:
        each(e, [&](Lit on) {
          const Lit kept = c_.both(on, guarded(on, [&] { return truth(e.args[1]); }));
          if (kept != no) members.emplace_back(variables_.at(e.number), kept);
          return true;
        });
        return members;
      case Op::HeardBy:
        indexed(e, scene_->n,
                [&](Integer p, Lit on) { unite(members, senders(scene_->heard_by(Process::numbered(p))), on); });
        return members;
      case Op::Index:
        indexed(e, std::ssize(e.args) - 1, [&](Integer i, Lit on) { unite(members, set(e.args[i]), on); });
        return members;
      case Op::SetOf:
        for (const Expr& arg : e.args) {
          const Cases values = cases_of(arg);
          unite(members, {values.begin(), values.end()}, yes);
        }
        return members;
      case Op::Intersect:
      case Op::Unite:
      case Op::Without: break;
      default: out_of_place(e);
    }
    members = set(e.args[0]);
    const SymbolicSet other = set(e.args[1]);
    if (e.op == Op::Unite) {
      unite(members, other, yes);
    } else {
      for (auto& [x, on] : members) on = c_.both(on, lookup(other, x).flipped(e.op == Op::Without));
    }
    return members;
  }

 private:
  [[nodiscard]] bool by_value(const Expr& e) const { return scene_->store != nullptr && !counts(e); }

  [[nodiscard]] const Linear* given(const ExprNode& e) const {
    if (scene_->given == nullptr) return nullptr;
    const auto found = scene_->given->find(&e);
    return found == scene_->given->end() ? nullptr : &found->second;
  }

  void hazard(Lit when, const char* message, const ExprNode& e) {
    if (hazards_ != nullptr) {
      if (when == no || std::find(guards_.rbegin(), guards_.rend(), !when) != guards_.rend()) return;
      Lits path = guards_;
      path.push_back(when);
      hazards_->push_back({c_.all(path), message, e.where});
    } else if (when == yes && guards_.empty()) {
      throw InputError(message, e.where);
    }
  }

  template <class Body>
  auto guarded(Lit guard, const Body& body) -> decltype(body()) {
    if (guard == no) return {};
    if (guard == yes) return body();
    guards_.push_back(guard);
    auto result = body();
    guards_.pop_back();
    return result;
  }

  static Integer exact(Op op, Integer a, Integer b, const ExprNode& e) {
    if (const auto result = arithmetic(op, a, b)) return *result;
    throw InputError("integer overflow: the result can be too large for 64 bits", e.where);
  }

  static Linear checked(Linear sum, const ExprNode& e) {
    Integer reach = sum.constant;
    const auto small = [](Integer x) { return x > -largest_sum && x < largest_sum; };
    for (const Weighted& term : sum.terms) {
      if (small(reach) && small(term.weight)) reach = std::abs(reach) + std::abs(term.weight);
      if (small(reach) && small(term.weight)) continue;
      throw InputError("integer overflow: a number that depends on what was heard must stay below 2^60", e.where);
    }
    return sum;
  }

  // sum += factor * value, if `on`
  void add(Linear& sum, const Linear& value, Integer factor, Lit on, const ExprNode& e) {
    const auto term = [&](Lit lit, Integer weight) {
      if (lit == no || weight == 0) return;
      weight = exact(Op::Multiply, weight, factor, e);
      if (lit == yes) sum.constant = exact(Op::Add, sum.constant, weight, e);
      if (lit != yes) sum.terms.push_back({lit, weight});
    };
    term(on, value.constant);
    for (const Weighted& part : value.terms) term(c_.both(on, part.lit), part.weight);
  }

  Cases cases(const Linear& value, const ExprNode& e) {
    Cases found{{value.constant, yes}};
    for (const auto& [lit, weight] : value.terms) {
      Cases next;
      for (const auto& [x, on] : found) {
        next[x] = c_.either(next[x], c_.both(on, !lit));
        next[x + weight] = c_.either(next[x + weight], c_.both(on, lit));
      }
      found = std::move(next);
      if (std::ssize(found) > limits::value_cases) {
        throw InputError(fmt::format("this is not linear in what was heard, and an operand is past the limit of {} "
                                     "possible values",
                                     limits::value_cases),
                         e.where);
      }
    }
    return found;
  }

  Cases split(const Expr& expr) {
    const ExprNode& e = *expr;
    if (e.op == Op::Stored) return stored_cases(e);
    if (e.op == Op::Previous || e.op == Op::Initially) return earlier(e, [&] { return cases_of(e.args[0]); });
    if (is_arithmetic(e.op)) return combined(e.op, cases_of(e.args[0]), cases_of(e.args[1]), e);
    Cases found;
    if (e.op == Op::Index) {
      indexed(e, std::ssize(e.args) - 1, [&](Integer i, Lit on) { merge(c_, found, cases_of(e.args[i]), on); });
    } else if (e.op == Op::Sum) {
      found = {{0, yes}};
      each(e, [&](Lit on) {
        Cases term{{0, !on}};
        merge(c_, term, guarded(on, [&] { return cases_of(e.args[1]); }), on);
        found = combined(Op::Add, found, term, e);
        return true;
      });
    } else {
      found = cases(number(expr), e);
    }
    return found;
  }

  Cases combined(Op op, const Cases& a, const Cases& b, const ExprNode& e) {
    Lit undefined = no;
    Cases result = combine(c_, op, a, b, undefined);
    hazard(undefined, "overflow or division by zero", e);
    return result;
  }

  Cases stored_cases(const ExprNode& e) {
    if (scene_->store == nullptr) out_of_place(e);
    if (e.args.empty()) return scene_->store->value(e.number, std::nullopt);
    Cases found;
    indexed(e, scene_->n, [&](Integer number, Lit on) {
      const Process sender = Process::numbered(number);
      if (scene_->heard) hazard(!scene_->heard(scene_->round)[sender.index()], "this sender may be unheard", e);
      merge(c_, found, scene_->store->value(e.number, sender), on);
    });
    return found;
  }

  template <class Body>
  auto after(Round round, const Body& body) -> decltype(body()) {
    const SymbolicScene* now = std::exchange(scene_, &scene_->store->after(round));
    auto result = body();
    scene_ = now;
    return result;
  }

  template <class Body>
  auto earlier(const ExprNode& e, const Body& body) -> decltype(body()) {
    return after(e.op == Op::Previous ? std::max(0, scene_->round - 1) : 0, body);
  }

  // Each round's answer is kept with that round, free of the guards around this use.
  Lit once(const ExprNode& e) {
    std::pair<const ExprNode*, IntegerSet> key{&e, {}};
    for (Integer id = 0; id < std::ssize(variables_); ++id) {
      if ((e.reads.variables & bit_of(id)) != 0) key.second.push_back(variables_.at(id));
    }
    const auto known = [&](Round r) -> auto& { return scene_->store->after(r).store->once; };
    Round r = scene_->round;
    while (r > 0 && !known(r).contains(key)) --r;
    Lit value = no;
    Lit wrong = no;
    if (r > 0) std::tie(value, wrong) = known(r).at(key);
    while (++r <= scene_->round) {
      std::vector<Hazard> own;
      std::vector<Hazard>* outer_hazards = std::exchange(hazards_, &own);
      Lits outer_guards = std::exchange(guards_, {});
      value = c_.either(value, guarded(!value, [&] { return after(r, [&] { return truth(e.args[0]); }); }));
      hazards_ = outer_hazards;
      guards_ = std::move(outer_guards);
      for (const Hazard& one : own) wrong = c_.either(wrong, one.when);
      known(r)[key] = {value, wrong};
    }
    hazard(wrong, "this can go wrong in some round", e);
    return value;
  }

  Cases extremes(const ExprNode& e) {
    SymbolicSet members = set(e.args[0]);
    if (e.op == Op::Greatest) std::reverse(members.begin(), members.end());
    Cases found;
    Lit none_yet = yes;
    for (const auto& [x, on] : members) {
      if (c_.both(none_yet, on) != no) found[x] = c_.both(none_yet, on);
      none_yet = c_.both(none_yet, !on);
    }
    hazard(none_yet, e.op == Op::Least ? "min of an empty set" : "max of an empty set", e);
    return found;
  }

  template <class Body>
  void branches(const ExprNode& e, const Body& body) {
    const Lit first = truth(e.args[0]);
    guarded(first, [&] { return body(e.args[1], first), true; });
    guarded(!first, [&] { return body(e.args[2], !first), true; });
  }

  Linear calculate(const ExprNode& e, const Linear& a, const Linear& b) {
    Linear result;
    if (e.op == Op::Add || e.op == Op::Subtract) {
      if (a.terms.empty() && b.terms.empty()) return {exact(e.op, a.constant, b.constant, e), {}};
      result = a;
      add(result, b, e.op == Op::Add ? 1 : -1, yes, e);
    } else if (e.op == Op::Multiply) {
      const bool swapped = a.terms.size() > b.terms.size();
      const Linear& few = swapped ? b : a;
      add(result, swapped ? a : b, few.constant, yes, e);
      for (const auto& [lit, weight] : few.terms) add(result, swapped ? a : b, weight, lit, e);
    } else {
      Cases outcomes;
      const Cases tops = cases(a, e);
      for (const auto& [divisor, on] : cases(b, e)) {
        if (divisor == 0) hazard(on, "division by zero", e);
        if (divisor == 0) continue;
        for (const auto& [top, also] : tops) {
          Lit& outcome = outcomes[exact(e.op, top, divisor, e)];
          outcome = c_.either(outcome, c_.both(on, also));
        }
      }
      for (const auto& [x, on] : outcomes) add(result, {x, {}}, 1, on, e);
    }
    return result;
  }

  Lit ordered(const Linear& a, const Linear& b, const ExprNode& e) {
    if (a.terms.empty()) return at_least(c_, b, a.constant);
    Linear difference;
    add(difference, a, -1, yes, e);
    if (b.terms.empty()) return at_least(c_, difference, -std::clamp(b.constant, -2 * largest_sum, 2 * largest_sum));
    add(difference, b, 1, yes, e);
    return at_least(c_, difference, 0);
  }

  static Lit lookup(const SymbolicSet& set, Integer x) {
    const auto found = std::lower_bound(set.begin(), set.end(), std::pair(x, no));
    return found != set.end() && found->first == x ? found->second : no;
  }

  Lit within(const SymbolicSet& a, const SymbolicSet& b) {
    Lits parts;
    for (const auto& [x, on] : a) parts.push_back(c_.implies(on, lookup(b, x)));
    return c_.all(std::move(parts));
  }

  Lit equal(const ExprNode& e) {
    if (e.args[0]->type == Type::Boolean) return c_.equal(truth(e.args[0]), truth(e.args[1]));
    if (e.args[0]->type == Type::Set) {
      const std::array sets{set(e.args[0]), set(e.args[1])};
      return c_.both(within(sets[0], sets[1]), within(sets[1], sets[0]));
    }
    if (by_value(e.args[0]) && by_value(e.args[1])) return same_value(c_, cases_of(e.args[0]), cases_of(e.args[1]));
    const std::array numbers{number(e.args[0]), number(e.args[1])};
    return c_.both(ordered(numbers[0], numbers[1], e), ordered(numbers[1], numbers[0], e));
  }

  Lit member(const ExprNode& e) {
    const ExprNode& domain = *e.args[1];
    if (domain.op == Op::Range) {
      const Linear x = number(e.args[0]);
      const Lit above = ordered(number(domain.args[0]), x, e);
      return c_.both(above, guarded(above, [&] { return ordered(x, number(domain.args[1]), e); }));
    }
    const SymbolicSet members = set(e.args[1]);
    Lits options;
    for (const auto& [value, on] : cases_of(e.args[0])) options.push_back(c_.both(on, lookup(members, value)));
    return c_.any(std::move(options));
  }

  // Calls `body` with the variable of `e` set to each possible member of its domain, until it returns false.
  template <class Body>
  void each(const ExprNode& e, const Body& body) {
    const SymbolicSet domain = set(e.args[0]);
    const Integer shadowed = variables_.at(e.number);
    for (const auto& [x, on] : domain) {
      variables_.at(e.number) = x;
      if (!body(on)) break;
    }
    variables_.at(e.number) = shadowed;
  }

  Lit quantified(const ExprNode& e) {
    const bool flip = e.op == Op::Exists;
    const std::size_t outer = guards_.size();
    Lits parts;
    each(e, [&](Lit on) {
      parts.push_back(c_.implies(on, guarded(on, [&] { return truth(e.args[1]); }).flipped(flip)));
      if (parts.back() != yes) guards_.push_back(parts.back());
      return parts.back() != no;
    });
    guards_.resize(outer);
    return c_.all(std::move(parts)).flipped(flip);
  }

  template <class Body>
  void indexed(const ExprNode& e, Integer count, const Body& body) {
    for (const auto& entry : cases_of(e.args[0])) {
      if (entry.first < 1 || entry.first > count) {
        hazard(entry.second, "the index can be out of range", e);
      } else {
        guarded(entry.second, [&] { return body(entry.first, entry.second), true; });
      }
    }
  }

  static SymbolicSet senders(const Lits& row) {
    SymbolicSet members;
    members.reserve(row.size());
    for (const Process k : processes(static_cast<int>(row.size()))) {
      if (row[k.index()] != no) members.emplace_back(k.number(), row[k.index()]);
    }
    return members;
  }

  // A round that the bound on look-ahead rules out is a case that cannot occur.
  [[nodiscard]] SymbolicSet heard(Integer round) const {
    if (round > scene_->round + limits::lookahead) return {};
    return senders(round < 1 ? Lits(scene_->n, yes) : scene_->heard(static_cast<Round>(round)));
  }

  // into |= more, if `on`
  void unite(SymbolicSet& into, const SymbolicSet& more, Lit on) {
    if (into.empty() && on == yes) {
      into = more;
      return;
    }
    Cases merged(into.begin(), into.end());
    for (const auto& [x, also] : more) merged[x] = c_.either(merged[x], c_.both(on, also));
    into.assign(merged.begin(), merged.end());
  }

  SymbolicSet range(const ExprNode& e) {
    const std::array ends{number(e.args[0]), number(e.args[1])};
    Integer low = ends[0].constant;
    Integer high = ends[1].constant;
    for (const Weighted& term : ends[0].terms) low += std::min<Integer>(term.weight, 0);
    for (const Weighted& term : ends[1].terms) high += std::max<Integer>(term.weight, 0);
    SymbolicSet members;
    if (high < low) return members;
    if (arithmetic(Op::Subtract, high, low).value_or(limits::set_size) >= limits::set_size) {
      throw InputError(fmt::format("this range is past the limit of {} members", limits::set_size), e.where);
    }
    for (Integer i = 0; i <= high - low; ++i) {
      const Linear x{low + i, {}};
      members.emplace_back(x.constant, c_.both(ordered(ends[0], x, e), ordered(x, ends[1], e)));
    }
    return members;
  }

  Circuit& c_;
  const SymbolicScene* scene_;
  std::vector<Hazard>* hazards_;
  std::array<Integer, 64> variables_{};
  Lits guards_;
};

}  // namespace

Lit encode_condition(Circuit& circuit, const Expr& condition, const SymbolicScene& scene) {
  return Translator(circuit, scene).truth(condition);
}

Linear encode_number(Circuit& circuit, const Expr& expr, const SymbolicScene& scene) {
  return Translator(circuit, scene).number(expr);
}

Cases encode_cases(Circuit& circuit, const Expr& expr, const SymbolicScene& scene) {
  Translator translator(circuit, scene);
  if (expr->type == Type::Number) return translator.cases_of(expr);
  const Lit value = translator.truth(expr);
  return {{0, !value}, {1, value}};
}

SymbolicSet encode_set(Circuit& circuit, const Expr& expr, const SymbolicScene& scene) {
  return Translator(circuit, scene).set(expr);
}

Lit at_least(Circuit& circuit, const Linear& value, Integer bound) {
  if (value.terms.empty()) return Lit::constant(value.constant >= bound);
  return circuit.at_least(value.terms, std::clamp(bound, -2 * largest_sum, 2 * largest_sum) - value.constant);
}

}  // namespace heardof
