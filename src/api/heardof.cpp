#include "heardof/heardof.hpp"

#include "jobs/execute.hpp"
#include "report/document.hpp"
#include "report/text.hpp"

namespace heardof {

Report check(std::string_view specification, const Options& options) {
  try {
    return diagnosing({}, [&] {
      Method method;
      method.encoding = options.encoding;
      method.seconds = options.timeout_seconds;
      if (!options.simplify) method.techniques = Techniques::none();
      validate(method);
      if (options.rounds && (*options.rounds < 1 || *options.rounds > limits::rounds)) {
        throw InputError("the number of rounds must be in 1.." + std::to_string(limits::rounds));
      }
      const Overrides overrides{options.processes, options.all_rounds ? all_rounds : options.rounds, options.constants};
      const Plan planned = plan({{decode("<specification>", specification, true)}}, {overrides}, {});
      Document document{planned.specifications, {}, std::nullopt};
      Report report{{}, planned.warnings, ""};
      for (const Job& job : planned.jobs) {
        const Result& result = document.results.emplace_back(execute(job, planned.specifications.front(), method));
        const auto& counterexample = result.decision.counterexample;
        report.checks.push_back({job.subject.name, job.subject.claim, name_of(result.decision.verdict), result.ok(),
                                 counterexample ? std::optional(counterexample->round) : std::nullopt,
                                 result_text(result, false)});
      }
      report.json = write_document(document);
      return report;
    });
  } catch (const Diagnosed& error) {
    throw SpecificationError(error.what());
  }
}

std::string_view version() { return HEARDOF_VERSION; }

}  // namespace heardof
