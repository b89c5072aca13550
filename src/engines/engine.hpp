// The interface of an engine: one way of proving or refuting goals.
#pragma once

#include <memory>
#include <variant>

#include "engines/context.hpp"
#include "engines/goal.hpp"

namespace heardof {

/// It has nothing to say now, and may have once the goal has been checked further.
struct Waiting {};

struct Proved {
  /// Past `Goal::checked`. With `every_bound`, `proof` says why.
  Round up_to = 0;
  Proof proof{};
};

struct Refuted {
  /// The least bound at which the goal fails, unless `doubt` says why a lower one is still open.
  Round round = 1;
  /// Completes the counterexample, which is not yet replayed. The engine must be alive.
  std::function<Counterexample()> evidence;
  std::string doubt{};
};

/// It cannot express the goal. The reason names what is in the way, as in "a product of two unknowns".
struct Unsupported {
  std::string reason;
  Location where{};
};

/// It has gone as far as it can, and more work would not help.
struct Exhausted {
  /// Empty if there is nothing in it for a user.
  std::string reason{};
};

using Outcome = std::variant<Waiting, Proved, Refuted, Unsupported, Exhausted>;

/// One object serves one goal, and may keep what it learns from one attempt to the next. An attempt that runs out of
/// its budget is abandoned, and the next is made by a new object with a larger one.
class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  /// It may prove more than `to`, and must not refute past it. The goal may have been checked that far already.
  /// Throwing Uncountable stands for Unsupported, and GaveUp for Exhausted.
  virtual Outcome attempt(const Goal& goal, Round to) = 0;

  /// The work that it gets before the next engine has a turn. 0 makes it a last resort.
  [[nodiscard]] virtual Work budget() const { return 4 * million; }
  /// A bound such that checking the goal up to it will decide it.
  [[nodiscard]] virtual std::optional<Round> expects() const { return std::nullopt; }
  /// The encodings of its own that it has used.
  [[nodiscard]] virtual std::vector<std::string> encodings() const { return {}; }
  /// Once it has proved the goal for all rounds: adds to its proof what is costly to write down.
  virtual void describe(Proof& /*proof*/) {}
  /// Once it has proved what an algorithm keeps: whether some run may reach this assignment.
  virtual bool may_reach(const Step& /*assignment*/) { return true; }
};

/// Null if the engine does not apply to the goal, or the context switches it off. The context outlives the engine.
using EngineMaker = std::unique_ptr<Engine>(const Goal&, const Context&);

/// All engines together, at work on one goal. An engine can ask for one, to reduce its goal to others.
class Search {
 public:
  Search() = default;
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;
  virtual ~Search() = default;

  /// Goes on up to this bound, or further if an engine proves more. It never waits, and is over after any outcome but
  /// Proved.
  virtual Outcome advance(Round to) = 0;
  [[nodiscard]] virtual const Goal& goal() const = 0;
};

}  // namespace heardof
