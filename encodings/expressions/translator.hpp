// What the files that turn conditions into circuits share. The argument is in conditions.cpp.
#pragma once

#include <algorithm>
#include <array>
#include <utility>

#include "encodings/expressions/cases.hpp"

namespace heardof::conditions {

inline constexpr Integer largest_sum = Integer{1} << 60;

class Translator {
 public:
  Translator(Circuit& circuit, const SymbolicScene& scene) : c_(circuit), scene_(&scene), hazards_(scene.hazards) {}

  Lit truth(const Expr& expr);
  Linear number(const Expr& expr);
  /// The values that a number can take. A choice among values is split by branch, since its terms exclude each other.
  Cases cases_of(const Expr& expr);
  SymbolicSet set(const Expr& expr);

 private:
  // In conditions.cpp.
  [[nodiscard]] const Linear* given(const ExprNode& e) const;
  void hazard(Lit when, const char* message, const ExprNode& e);
  Lit equal(const ExprNode& e);
  Lit quantified(const ExprNode& e);

  // In condition_numbers.cpp.
  static Integer exact(Op op, Integer a, Integer b, const ExprNode& e);
  static Linear checked(Linear sum, const ExprNode& e);
  /// sum += factor * value, if `on`
  void add(Linear& sum, const Linear& value, Integer factor, Lit on, const ExprNode& e);
  Cases cases(const Linear& value, const ExprNode& e);
  Cases split(const Expr& expr);
  Cases combined(Op op, const Cases& a, const Cases& b, const ExprNode& e);
  Cases extremes(const ExprNode& e);
  Linear calculate(const ExprNode& e, const Linear& a, const Linear& b);
  Lit ordered(const Linear& a, const Linear& b, const ExprNode& e);

  // In condition_sets.cpp.
  static Lit lookup(const SymbolicSet& set, Integer x);
  Lit within(const SymbolicSet& a, const SymbolicSet& b);
  Lit member(const ExprNode& e);
  static SymbolicSet senders(const Lits& row);
  /// A round that the bound on look-ahead rules out is a case that cannot occur.
  [[nodiscard]] SymbolicSet heard(Integer round) const;
  /// into |= more, if `on`
  void unite(SymbolicSet& into, const SymbolicSet& more, Lit on);
  SymbolicSet range(const ExprNode& e);

  // In condition_store.cpp.
  [[nodiscard]] bool by_value(const Expr& e) const;
  Cases stored_cases(const ExprNode& e);
  /// Each round's answer is kept with that round, free of the guards around this use.
  Lit once(const ExprNode& e);

  template <class Body>
  auto guarded(Lit guard, const Body& body) -> decltype(body()) {
    if (guard == no) return {};
    if (guard == yes) return body();
    guards_.push_back(guard);
    auto result = body();
    guards_.pop_back();
    return result;
  }

  template <class Body>
  void branches(const ExprNode& e, const Body& body) {
    const Lit first = truth(e.args[0]);
    guarded(first, [&] { return body(e.args[1], first), true; });
    guarded(!first, [&] { return body(e.args[2], !first), true; });
  }

  /// Calls `body` with the variable of `e` set to each possible member of its domain, until it returns false.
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

  Circuit& c_;
  const SymbolicScene* scene_;
  std::vector<Hazard>* hazards_;
  std::array<Integer, 64> variables_{};
  Lits guards_;
};

}  // namespace heardof::conditions
