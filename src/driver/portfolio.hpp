// The search for the least bound at which one goal fails.
#pragma once

#include "engines/engine.hpp"

namespace heardof {

class Search {
 public:
  Search(Goal goal, const Context& context);

  /// Goes on up to this bound, or further if a method proves more. Once it has given a failure, it must not be advanced
  /// again.
  std::optional<Failure> advance(Round to);
  /// Records that the goal's heard-of predicates exist in all rounds.
  void define_for_ever() { goal_.defined_for_ever = true; }

  [[nodiscard]] const Goal& goal() const { return goal_; }
  /// What the last proof rests on.
  [[nodiscard]] const std::string& argument() const { return argument_; }
  /// The encodings that methods brought of their own.
  [[nodiscard]] const std::vector<std::string>& encodings() const { return encodings_; }

 private:
  void update_expectation();

  Goal goal_;
  std::vector<std::unique_ptr<DecisionMethod>> methods_;
  std::string argument_;
  std::vector<std::string> encodings_;
};

/// Appends an item unless the list has it.
void add_once(std::vector<std::string>& list, std::string_view item);

}  // namespace heardof
