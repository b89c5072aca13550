// The solver, for the membership questions that the definitions cannot enumerate.
#pragma once

#include <utility>

#include "encodings/boolean/problem.hpp"
#include "semantics/definitions.hpp"

namespace heardof {

class SolverOracle : public Oracle {
 public:
  SolverOracle(Session& session, int n) : session_(session), n_(n) {}

  std::optional<std::vector<Box>> boxes(const Question& question) override;
  std::optional<std::vector<Expr>> values(const Question& question) override;
  std::optional<Execution> execution(const Question& question) override;
  void spend(Integer steps) override {
    if ((steps_ += steps) >= 4096) session_.spend(std::exchange(steps_, 0) / steps_for_a_unit);
  }

 private:
  static constexpr Integer steps_for_a_unit = 32;

  template <class Answer, class Ask>
  std::optional<Answer> answer(const Question& question, const Ask& ask);
  const Term& reduced(const Term& term);
  Term with_reduced_parts(const Term& term);
  bool may_have_member(const Question& question);

  Session& session_;
  int n_;
  Integer steps_ = 0;
  std::map<Term, Term> reduced_;
  /// What is left of the budget for asking about terms as they were written.
  Work as_written_ = million;
};

}  // namespace heardof
