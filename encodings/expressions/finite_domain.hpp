// The part of a domain that writes sets out. A set lists its possible members, each with the formula that says whether
// it is one. A number is a linear term, or is split by value in the same way. Since the possible values are known, a
// binder is unrolled, and its variable is a constant in each copy of the body.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <variant>

#include "encodings/expressions/evaluator.hpp"

namespace heardof {

template <class Bool, class Linear>
class FiniteDomain : public SymbolicEvaluator<Bool, std::variant<std::map<Integer, Bool>, Linear>,
                                              std::vector<std::pair<Integer, Bool>>> {
 public:
  using Split = std::map<Integer, Bool>;
  using Number = std::variant<Split, Linear>;
  /// In rising order.
  using Set = std::vector<std::pair<Integer, Bool>>;

  /// A number, split by value.
  virtual Split cases(const Expr& e) = 0;

 protected:
  template <class T>
  using Guarded = std::vector<std::pair<Bool, T>>;
  /// One value of a binder's variable.
  struct Item {
    Integer key = 0;
    /// Whether it is in the binder's set.
    Bool in;
    /// Whether the body is evaluated for it. That differs from `in` if it stands for a group, which may be empty.
    Bool reached;
  };
  using Visit = std::function<bool(const Item&)>;

  /// `in_order` says that `each` goes in the order of concrete evaluation, so a quantifier can stop as that does.
  explicit FiniteDomain(bool in_order) : in_order_(in_order) {}

  virtual Bool any(std::vector<Bool> parts) = 0;
  virtual Bool all(std::vector<Bool> parts) = 0;
  /// Records that `e` has a run-time error if `when` and the path condition are true.
  virtual void hazard(const Bool& when, const char* message, const Expr& e) = 0;

  /// Calls `visit` with the variable bound to each possible member of the binder's set, until it returns false.
  virtual void each(const Expr& binder, const Visit& visit) {
    const Set members = this->set(binder->args[0]);
    const Scoped bound(bound_, bound_ | bit_of(binder->number));
    for (const auto& [x, on] : members) {
      const Scoped value(variables_.at(binder->number), x);
      if (!visit({x, on, on})) break;
    }
  }

  Bool flipped(const Bool& a, bool flip) { return flip ? this->negation(a) : a; }

  Bool lookup(const Set& members, Integer x) {
    const auto found = std::partition_point(members.begin(), members.end(), [&](auto& one) { return one.first < x; });
    return found != members.end() && found->first == x ? found->second : this->constant(false);
  }

  /// Whether a set, or a number that is split by value, has a value in `b`.
  template <class Values>
  Bool meets(const Values& a, const Set& b) {
    std::vector<Bool> ways;
    ways.reserve(a.size());
    for (const auto& [x, on] : a) ways.push_back(this->conjunction(on, lookup(b, x)));
    return any(std::move(ways));
  }

  /// into |= more, if `on`
  template <class Values>
  void include(Split& into, const Values& more, const Bool& on) {
    for (const auto& [x, also] : more) {
      const Bool both = this->conjunction(on, also);
      if (this->is(both, false)) continue;
      const auto [entry, fresh] = into.try_emplace(x, both);
      if (!fresh) entry->second = this->disjunction(entry->second, both);
    }
  }

  Bool choose_truth(const Expr& /*e*/, const Guarded<Bool>& branches) override {
    std::vector<Bool> ways;
    ways.reserve(branches.size());
    for (const auto& [on, value] : branches) ways.push_back(this->conjunction(on, value));
    return any(std::move(ways));
  }

  /// The union of the sets whose guards are true. The guards need not exclude each other.
  Set choose_set(const Expr& /*e*/, const Guarded<Set>& branches) override {
    if (branches.size() == 1 && this->is(branches[0].first, true)) return branches[0].second;
    Split found;
    for (const auto& [on, members] : branches) include(found, members, on);
    return {found.begin(), found.end()};
  }

  Guarded<Integer> positions(const Expr& e, Integer count) override {
    Guarded<Integer> found;
    for (const auto& [i, on] : cases(e->args[0])) {
      if (i < 1 || i > count) {
        hazard(on, "the index can be out of range", e);
      } else if (!this->is(on, false)) {
        found.emplace_back(on, i);
      }
    }
    return found;
  }

  Bool stored_truth(const Expr& e) override {
    const auto values = std::get<Split>(this->stored_integer(e));
    return values.contains(1) ? values.at(1) : this->constant(false);
  }

  Set literal(const Expr& e) override {
    Set members;
    members.reserve(e->set.size());
    for (const Integer x : e->set) members.emplace_back(x, this->constant(true));
    return members;
  }

  Set set_of(const Expr& e) override {
    Split found;
    for (const Expr& arg : e->args) include(found, cases(arg), this->constant(true));
    return {found.begin(), found.end()};
  }

  Set combine(const Expr& e, const Set& a, const Set& b) override {
    if (e->op == Op::Unite) return choose_set(e, {{this->constant(true), a}, {this->constant(true), b}});
    Set members;
    for (const auto& [x, on] : a) {
      const Bool kept = this->conjunction(on, flipped(lookup(b, x), e->op == Op::Without));
      if (!this->is(kept, false)) members.emplace_back(x, kept);
    }
    return members;
  }

  Bool included(const Expr& /*e*/, const Set& part, const Set& whole) override {
    std::vector<Bool> parts;
    parts.reserve(part.size());
    for (const auto& [x, on] : part) parts.push_back(this->disjunction(this->negation(on), lookup(whole, x)));
    return all(std::move(parts));
  }

  Number extreme(const Expr& e) override {
    Set members = this->set(e->args[0]);
    if (e->op == Op::Greatest) std::reverse(members.begin(), members.end());
    Split found;
    Bool none_yet = this->constant(true);
    for (const auto& [x, on] : members) {
      if (const Bool first = this->conjunction(none_yet, on); !this->is(first, false)) found.emplace(x, first);
      none_yet = this->conjunction(none_yet, this->negation(on));
    }
    hazard(none_yet, e->op == Op::Least ? "min of an empty set" : "max of an empty set", e);
    return found;
  }

  Set filter(const Expr& e) override {
    Set members;
    each(e, [&](const Item& item) {
      this->under(item.reached, [&] {
        const Bool kept = this->conjunction(item.in, this->truth(e->args[1]));
        if (!this->is(kept, false)) members.emplace_back(item.key, kept);
      });
      return true;
    });
    return members;
  }

  /// `forall x: P` is `not exists x: not P`.
  Bool quantified(const Expr& e) override {
    const bool flip = e->op == Op::Forall;
    const std::ptrdiff_t outer = std::ssize(this->guards_);
    std::vector<Bool> witnesses;
    each(e, [&](const Item& item) {
      const Bool witness = this->and_then(item.reached, [&] { return flipped(this->truth(e->args[1]), flip); });
      witnesses.push_back(witness);
      if (in_order_ && !this->is(witness, false)) this->guards_.push_back(this->negation(witness));
      return !in_order_ || !this->is(witness, true);
    });
    this->guards_.erase(this->guards_.begin() + outer, this->guards_.end());
    return flipped(any(std::move(witnesses)), flip);
  }

  std::array<Integer, 64> variables_{};
  /// One bit for each variable that has a value.
  std::uint64_t bound_ = 0;

 private:
  bool in_order_;
};

}  // namespace heardof
