// The interface of a way of deciding goals, and the list of them.
#pragma once

#include <memory>
#include <variant>

#include "engines/goal.hpp"

namespace heardof {

struct Declined {};

struct Proved {
  /// Past `Goal::checked`. With `every_bound`, `argument` says why.
  Round up_to = 0;
  std::string argument{};
};

/// A Failure must be at the least bound at which the goal fails.
using Finding = std::variant<Declined, Proved, Failure>;

/// One object serves one goal, and may keep what it learns from one attempt to the next.
class DecisionMethod {
 public:
  DecisionMethod() = default;
  DecisionMethod(const DecisionMethod&) = delete;
  DecisionMethod& operator=(const DecisionMethod&) = delete;
  virtual ~DecisionMethod() = default;

  /// It may prove more than `to`, and must not refute past it. The goal may have been checked that far already.
  virtual Finding attempt(const Goal& goal, Round to) = 0;
  /// A bound such that checking the goal up to it will decide it.
  [[nodiscard]] virtual std::optional<Round> expects() const { return std::nullopt; }
  /// The encoding to credit with its findings, if it has one of its own.
  [[nodiscard]] virtual std::string_view encoding() const { return ""; }
};

/// Null if the method does not apply to the goal, or the context switches it off.
using MethodMaker = std::unique_ptr<DecisionMethod>(const Goal&, const Context&);

/// In the order in which they are tried.
std::vector<std::unique_ptr<DecisionMethod>> methods_for(const Goal& goal, const Context& context);

}  // namespace heardof
