// Bringing saved results back to the claims that they are about.
#pragma once

#include "check/evidence/oracle.hpp"
#include "report/result.hpp"
#include "terms/statement.hpp"

namespace heardof {

/// Throws Rejected unless every check is one of its specification and every counterexample refutes its claim. The
/// explanations are written anew.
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
  Statement of(const Result& result);

 private:
  const Document& document_;
};

}  // namespace heardof
