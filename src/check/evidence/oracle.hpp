// The solver, for the membership questions that the definitions cannot enumerate.
#pragma once

#include "encodings/problem.hpp"
#include "model/definitions.hpp"

namespace heardof {

class SolverOracle : public Oracle {
 public:
  SolverOracle(Session& session, int n) : session_(session), n_(n) {}

  std::optional<std::vector<Box>> boxes(const Question& question) override;
  std::optional<std::vector<Expr>> values(const Question& question) override;
  std::optional<Execution> execution(const Question& question) override;

 private:
  template <class Answer, class Ask>
  std::optional<Answer> answer(const Question& question, const Ask& ask);

  Session& session_;
  int n_;
};

}  // namespace heardof
