#include "jobs/pictures.hpp"

#include "jobs/saved.hpp"
#include "model/replay.hpp"
#include "report/html.hpp"
#include "report/itf.hpp"
#include "report/svg.hpp"

namespace heardof {
namespace {

Acceptance acceptance_in(const Document& document, const Result& result) {
  const int n = result.size();
  const Claim claim = core_of(Statements(document).of(result));
  const Counterexample& counterexample = result.decision.counterexample.value();
  const auto* stall = std::get_if<Stall>(&counterexample.evidence);
  const Term strategy = stall != nullptr ? obligations_of(claim, n).at(stall->obligation).strategy
                                         : (counterexample.reversed ? claim.right : claim.left)->body();
  return [strategy, evaluator = std::make_shared<Evaluator>(n)](const State& state) {
    return evaluator->definitions.accepts(strategy, state);
  };
}

}  // namespace

void write_report(const Document& document, const Sink& sink) {
  sink(html_report(document, [&](const Result& result) { return acceptance_in(document, result); }));
}

void write_picture(const Document& /*document*/, const Result& result, const Sink& sink) { sink(picture_svg(result)); }

void write_trace(const Document& document, const Result& result, const Sink& sink) {
  sink(itf_trace(result, document.specifications[result.subject.specification].front().name));
}

}  // namespace heardof
