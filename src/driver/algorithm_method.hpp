// The interface of a way of deciding what an algorithm keeps, and the list of them.
#pragma once

#include "engines/engine.hpp"
#include "semantics/trace.hpp"

namespace heardof {

struct RunGoal {
  /// Its predicate is simplified, and exists as far as it is asked about.
  Invariance claim;
  /// It will not be asked about a later bound. May be `every_bound`.
  Round bound = 1;
  /// Up to this bound the condition is kept and nothing goes wrong.
  Round checked = 0;
};

/// A Trace must be a run on a collection of the predicate, and end at the least bound at which any run is bad. It must
/// end in a fault if any run of its length does.
using RunFinding = std::variant<Declined, Proved, Trace>;

/// One object serves one goal, and may keep what it learns from one attempt to the next. After an exception it is not
/// used again.
class RunMethod {
 public:
  RunMethod() = default;
  RunMethod(const RunMethod&) = delete;
  RunMethod& operator=(const RunMethod&) = delete;
  virtual ~RunMethod() = default;

  virtual RunFinding attempt(const RunGoal& goal) = 0;
  /// Once it has proved the goal up to its bound: whether some run may reach this assignment.
  virtual bool may_reach(const Step& /*assignment*/) { return true; }
  /// The encoding to credit with its findings, if it has one of its own.
  [[nodiscard]] virtual std::string_view encoding() const { return ""; }
  /// Why it has declined, if a user could act on that.
  [[nodiscard]] virtual std::string obstacle() const { return ""; }
};

/// Null if the method does not apply to the goal, or the context switches it off.
using RunMethodMaker = std::unique_ptr<RunMethod>(const RunGoal&, const Context&);

/// In the order in which they are tried.
std::vector<std::unique_ptr<RunMethod>> methods_for(const RunGoal& goal, const Context& context);

inline bool must_count(const Context& context) {
  return context.encoding != nullptr && context.encoding->name == "counting";
}

/// Proofs for all rounds wait until the first rounds, where most failures are, have been searched.
inline Round first_rounds(const Algorithm& algorithm) {
  return std::max(2, static_cast<Round>(algorithm.blocks.size()));
}

}  // namespace heardof
