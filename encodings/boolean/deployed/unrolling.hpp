// The executions of a Deployment that fit a query, as one query.
#pragma once

#include "encodings/boolean/deployed/guards.hpp"
#include "encodings/boolean/deployed/holdings.hpp"
#include "semantics/counterexample.hpp"

namespace heardof::unrolling {

class Unrolling {
 public:
  Unrolling(Session& session, const EncoderSettings& settings, const Subject& subject, const QueryBounds& bounds);

  [[nodiscard]] Problem& problem() { return problem_; }
  /// The name of the encoding of what is held.
  [[nodiscard]] const char* name() const { return skeleton_.monotone() ? "deployed-monotone" : "deployed"; }
  /// One literal for each Byzantine process, halt, restart and lost message.
  [[nodiscard]] Lits faults() const;
  /// One for each event, if the query counts them.
  [[nodiscard]] const Lits& events() const { return events_; }
  /// Only for a query without false solutions.
  Stall stall(const Model& model);

 private:
  void require_moves(Process p, Guards& guards);
  void require_staying(Process p, Guards& guards);
  void require_staying_longer(const Rule& rule);

  Problem problem_;
  Skeleton skeleton_;
  std::unique_ptr<Holdings> holdings_;
  Lits events_;
};

}  // namespace heardof::unrolling
