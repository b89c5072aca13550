#include "jobs/execute.hpp"

#include <fmt/format.h>

#include "check/encoding_choice.hpp"
#include "check/evidence/oracle.hpp"
#include "derive/derive.hpp"
#include "language/parser.hpp"
#include "report/explain.hpp"
#include "sizes/decide.hpp"
#include "statements/cross_check.hpp"

namespace heardof {
namespace {

Context context_of(Session& session, int n, const Method& method) {
  return with_encoding({session, n, method.techniques, nullptr}, encoding_named(method.encoding));
}

std::vector<std::string> explanation(const Statement& claim, const Decision& decision,
                                     const std::vector<Source>& sources, const Context& context) {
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
    specification.terms = {{Syntax::Kind::Name, definition.name, {}, definition.where, 0}};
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
  request.rounds = job.subject.rounds;
  request.progress = observers.progress;
  request.depth = method.depth.value_or(request.depth);
  constexpr double no_limit = 1e9;
  if (method.seconds || method.depth) request.seconds_to_deepen = no_limit;

  Result result{job.subject, {}, {}, 0, {}};
  diagnosing(sources, [&] {
    session.within(method.seconds.value_or(no_limit), [&] {
      const InstanceDecider decide_one = method.cross_check ? cross_check : decide_statement;
      const auto* family = std::get_if<Family>(&job.content);
      result.decision = family != nullptr ? decide(*family, request, context, decide_one)
                                          : decide_one(std::get<Statement>(job.content), request, context);
    });
    if (!result.decision.counterexample) return;
    Instance instance;
    for (const auto& entry : result.decision.instance) instance.push_back(entry.second);
    const auto* family = std::get_if<Family>(&job.content);
    result.explanation = explanation(
        family != nullptr ? family->at(instance) : std::get<Statement>(job.content), result.decision, sources,
        context_of(session, family != nullptr ? static_cast<int>(instance.front()) : context.n, method));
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
    report.derivation = derive(core_of(std::get<Statement>(elaborated.terms.front().content)).left, report.predicate,
                               report.rounds, context);
    report.witness =
        explanation(report.derivation.domination, report.derivation.dominates_conservative, sources, context);
    return report;
  });
}

}  // namespace heardof
