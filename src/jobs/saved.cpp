#include "jobs/saved.hpp"

#include <fmt/core.h>

#include "check/admit.hpp"
#include "check/evidence/oracle.hpp"
#include "language/elaborate.hpp"
#include "language/parser.hpp"
#include "report/explain.hpp"
#include "statements/decide.hpp"

namespace heardof {
namespace {

Statement claim_of(const Document& document, const Subject& subject) {
  const Elaborated elaborated = elaborate(parse(document.specifications[subject.specification]),
                                          {subject.processes, subject.rounds, subject.constants});
  if (subject.index >= std::ssize(elaborated.checks)) throw Rejected("its specification has no such check");
  const Check& check = elaborated.checks[subject.index];
  if (check.text != subject.claim || check.name != subject.name || check.negated != subject.negated) {
    throw Rejected("its name, claim or expectation is not the one in its specification");
  }
  return std::get<Statement>(check.content);
}

}  // namespace

void replay_document(Document& document) {
  for (Result& result : document.results) {
    const std::vector<Source>& sources = document.specifications[result.subject.specification];
    const std::string which = fmt::format("check {}", &result - document.results.data() + 1);
    try {
      const Statement claim = claim_of(document, result.subject);
      result.explanation.clear();
      if (!result.decision.counterexample) continue;
      const Counterexample& counterexample = *result.decision.counterexample;
      Evaluator evaluator(result.subject.processes);
      admit(core_of(claim), counterexample.round, {evaluator.session, result.subject.processes, {}, nullptr});
      result.decision.rests_on_solver = replay_statement(claim, counterexample, evaluator.definitions);
      result.explanation =
          explain(claim, counterexample, result.decision.rests_on_solver, sources, evaluator.definitions);
    } catch (const Rejected& error) {
      throw Rejected(fmt::format("{}: {}", which, error.what()));
    } catch (const InputError& error) {
      std::string text = diagnostic(sources, error.where(), "error", error.what());
      text.pop_back();
      throw Rejected(fmt::format("{}: its specification is not sound input:\n{}", which, text));
    }
  }
}

Statement Statements::of(const Result& result) { return claim_of(document_, result.subject); }

}  // namespace heardof
