// Bringing saved results back to the claims that they are about.
#pragma once

#include <map>
#include <tuple>
#include <utility>

#include "api/plan.hpp"
#include "engines/evidence/oracle.hpp"
#include "semantics/rejected.hpp"

namespace heardof {

/// A saved specification is bad input.
class RejectedSpecification : public Rejected {
 public:
  RejectedSpecification(const std::string& message, std::string text)
      : Rejected(message), diagnostic(std::move(text)) {}
  std::string diagnostic;
};

/// Throws Rejected unless every check is one of its specification and every counterexample refutes its claim. The
/// explanations are written anew, and a result that has nothing to replay is marked as copied.
void replay_document(Document& document);

/// The definitions for one size, with the solver behind them.
struct Evaluator {
  explicit Evaluator(int n) : oracle(session, n), definitions(n, &oracle) {}
  Session session;
  SolverOracle oracle;
  Definitions definitions;
};

/// Gives the statement that a result of the document is about, at the size of its counterexample.
class Statements {
 public:
  explicit Statements(const Document& document) : document_(document) {}
  /// Costs nothing for a result that was decided or replayed in this run.
  Statement of(const Result& result);
  /// Throws Rejected unless the subject is a check of its specification.
  Job job_of(const Subject& subject);

 private:
  using Point = std::tuple<int, std::optional<int>, Round, std::map<std::string, std::string>>;
  const Document& document_;
  std::map<int, Specification> parsed_;
  std::map<Point, Elaborated> elaborated_;
};

}  // namespace heardof
