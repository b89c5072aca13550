// The picture of a counterexample of any kind.
#pragma once

#include "report/drawing/svg.hpp"
#include "report/result.hpp"
#include "semantics/definitions.hpp"

namespace heardof {

/// A result that has a counterexample, with what it takes to draw that.
struct Exhibit {
  const Result& result;
  const Statement& statement;
  /// For the size of the counterexample.
  Definitions& definitions;

  [[nodiscard]] const Counterexample& counterexample() const { return result.decision.counterexample.value(); }
  /// The claim and its verdict.
  [[nodiscard]] std::string title() const;
};

/// The main picture, without a heading.
Picture picture_of(const Exhibit& exhibit);
/// A file of its own, headed by the claim and its verdict.
std::string picture_svg(const Exhibit& exhibit);

}  // namespace heardof
