#include "jobs/execute.hpp"

#include <fmt/format.h>

#include "check/decide.hpp"
#include "check/derive.hpp"
#include "check/oracle.hpp"
#include "language/parser.hpp"
#include "report/explain.hpp"

namespace heardof {
namespace {

Context context_of(Session& session, int n, const Method& method) {
  return with_encoding({session, n, method.techniques, nullptr}, encoding_named(method.encoding));
}

std::vector<std::string> explanation(const Claim& claim, const Decision& decision, const std::vector<Source>& sources,
                                     const Context& context) {
  if (!decision.counterexample) return {};
  SolverOracle oracle(context.session, context.n);
  Definitions definitions(context.n, &oracle);
  return explain(claim, *decision.counterexample, decision.rests_on_solver, sources, definitions);
}

// Without -e, the fault model is the file's last predicate.
void add_default_term(Specification& specification) {
  if (!specification.terms.empty()) return;
  for (const Definition& definition : specification.definitions) {
    if (definition.keyword != "predicate" || !definition.parameters.empty()) continue;
    specification.terms = {{Syntax::Kind::Name, definition.name, {}, definition.where, 1}};
  }
  if (specification.terms.empty())
    throw InputError("there is no fault model: name one with -e, or declare a predicate", {0, 0, 0});
}

}  // namespace

void validate(const Method& method) {
  if (method.encoding == "auto" || encoding_named(method.encoding) != nullptr) return;
  std::vector<std::string_view> names;
  for (const Encoding* encoding : encodings()) names.push_back(encoding->name);
  throw InputError(
      fmt::format("there is no encoding '{}'; choose from auto, {}", method.encoding, fmt::join(names, ", ")));
}

Result execute(const Job& job, const std::vector<Source>& sources, const Method& method, const Observers& observers) {
  const auto start = Clock::now();
  Session session;
  session.record = observers.query;
  const Context context = context_of(session, job.subject.processes, method);
  Request request;
  request.claim = job.claim;
  request.rounds = job.subject.rounds;
  request.progress = observers.progress;
  request.depth = method.depth.value_or(request.depth);
  constexpr double no_limit = 1e9;
  if (method.seconds || method.depth) request.seconds_to_deepen = no_limit;

  Result result{job.subject, {}, {}, 0, {}};
  diagnosing(sources, [&] {
    session.within(method.seconds.value_or(no_limit), [&] {
      result.decision = method.cross_check ? cross_check(request, context) : decide(request, context);
    });
    result.explanation = explanation(job.claim, result.decision, sources, context);
  });
  result.seconds = seconds_since(start);
  if (method.statistics) {
    const Statistics& s = session.statistics;
    result.statistics = {{"queries", s.queries},
                         {"variables", s.variables},
                         {"clauses", s.clauses},
                         {"refinements", s.refinements},
                         {"encode_seconds", std::max(0.0, result.seconds - s.solve_seconds)},
                         {"solve_seconds", s.solve_seconds}};
  }
  return result;
}

DerivationReport execute_derivation(const std::vector<Source>& sources, const Overrides& overrides,
                                    const Method& method, const std::function<void(const std::string&)>& warn) {
  return diagnosing(sources, [&] {
    Specification specification = parse(sources, Fragments::Terms);
    add_default_term(specification);
    const Elaborated elaborated = elaborate(specification, overrides);
    for (const Warning& warning : elaborated.warnings)
      warn(diagnostic(sources, warning.where, "warning", warning.message));
    Session session;
    const Context context = context_of(session, elaborated.processes, method);
    DerivationReport report{
        excerpt(sources, specification.terms.front().where), context.n, overrides.rounds.value_or(all_rounds), {}, {}};
    report.derivation = derive(elaborated.terms.front(), report.predicate, report.rounds, context);
    report.witness =
        explanation(report.derivation.domination, report.derivation.dominates_conservative, sources, context);
    return report;
  });
}

}  // namespace heardof
