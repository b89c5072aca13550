#include "report/derivation.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "report/document.hpp"
#include "report/json.hpp"
#include "report/text.hpp"

namespace heardof {
namespace {

Verdict sufficient_condition(const Derivation& d) {
  if (d.contains_total.verdict == Verdict::Fails || d.round_symmetric.verdict == Verdict::Fails) return Verdict::Fails;
  return d.contains_total.verdict == Verdict::Holds ? d.round_symmetric.verdict : Verdict::Unknown;
}

// How the printed predicate relates to the strongest one that a valid strategy generates.
const char* bound_of(const Derivation& d) {
  if (d.exact.verdict == Verdict::Fails || d.dominates_conservative.verdict == Verdict::Fails) return "strict_upper";
  return sufficient_condition(d) == Verdict::Holds ? "exact" : "upper";
}

std::string answer_json(const Decision& decision) {
  Json json{{"verdict", name_of(decision.verdict)}};
  if (decision.verdict == Verdict::Unknown) json.update({{"reached", decision.reached}, {"reason", decision.reason}});
  if (!decision.proofs.empty()) json["arguments"] = decision.arguments();
  for (const auto& [name, value] : decision.instance) json["instance"][name] = value;
  if (!decision.counterexample) return dump(json);
  json.update({{"round", decision.counterexample->round}, {"rests_on_solver", decision.rests_on_solver}});
  std::string text = unclosed(json) + ",\"counterexample\":";
  write_counterexample(*decision.counterexample, std::nullopt, Dialect::Saved,
                       [&](std::string_view piece) { text += piece; });
  return text + "}";
}

}  // namespace

bool DerivationReport::complete() const {
  return derivation.exact.verdict != Verdict::Unknown &&
         derivation.dominates_conservative.verdict != Verdict::Unknown &&
         sufficient_condition(derivation) != Verdict::Unknown;
}

std::string derivation_text(const DerivationReport& report) {
  const Derivation& d = report.derivation;
  const std::string range =
      report.size.rounds == all_rounds ? "for all rounds" : fmt::format("in rounds 1..{}", report.size.rounds);
  const auto answer = [&](const Decision& decision, const char* if_so, const char* if_not) {
    if (decision.verdict == Verdict::Fails) {
      const std::string at = decision.instance.empty() ? "" : " for " + instance_text(decision);
      if (!decision.counterexample) return if_not + at;
      return fmt::format("{}, as round {} shows{}", if_not, decision.counterexample->round, at);
    }
    if (decision.verdict == Verdict::Holds) return fmt::format("{}, {}", if_so, range);
    return decision.reached == 0 ? "unknown: " + decision.reason
                                 : fmt::format("{} in rounds 1..{}; unknown after that", if_so, decision.reached);
  };
  std::string text = fmt::format("# {}, for {}\nstrategy  minimal   = {}\npredicate guarantee = {}\n", report.predicate,
                                 scope_of(report.size), d.strategy, d.heard_of);
  if (!d.closed_form) text += "# No short condition on `heard` was found for this strategy.\n";
  text += "# The strategy is the minimal oblivious one, and is valid for all rounds.\n";
  text +=
      fmt::format("# Its heard-of predicate: {}.\n", answer(d.exact, "exactly `guarantee`", "less than `guarantee`"));
  text += fmt::format("# The minimal conservative strategy: {}.\n",
                      answer(d.dominates_conservative, "does no better", "does strictly better"));
  for (const std::string& line : report.witness) text += fmt::format("#     {}\n", line);
  text += fmt::format("# The total collection: {}.\n",
                      answer(d.contains_total, "is in the fault model", "is not in the fault model"));
  text += fmt::format("# Symmetry up to a round: {}.\n", answer(d.round_symmetric, "holds", "fails"));
  const std::string bound = bound_of(d);
  if (bound == "exact") {
    return text + fmt::format(
                      "# The paper's sufficient condition holds, so the strategy dominates all strategies.\n"
                      "# `guarantee` is exact: no valid strategy guarantees more, {}.\n",
                      range);
  }
  return text + fmt::format(
                    "# The paper's sufficient condition for dominating all strategies {}.\n"
                    "# `guarantee` is {} upper bound on what the best strategy guarantees.\n",
                    sufficient_condition(d) == Verdict::Fails ? "does not hold" : "is not established",
                    bound == "upper" ? "an" : "a strict");
}

std::string derivation_json(const DerivationReport& report) {
  const Derivation& d = report.derivation;
  const Json json{{"format", format_version},
                  {"predicate", report.predicate},
                  {"processes", report.size.processes == all_processes ? Json("all") : Json(report.size.processes)},
                  {"rounds", report.size.rounds == all_rounds ? Json("all") : Json(report.size.rounds)},
                  {"strategy", d.strategy},
                  {"heard_of", d.heard_of},
                  {"closed_form", d.closed_form},
                  {"bound", bound_of(d)},
                  {"all_rounds", report.size.rounds == all_rounds && report.complete()},
                  {"dominates_all", name_of(sufficient_condition(d) == Verdict::Holds            ? Verdict::Holds
                                            : d.dominates_conservative.verdict == Verdict::Fails ? Verdict::Fails
                                                                                                 : Verdict::Unknown)}};
  return fmt::format(
      "{},\"generates_exactly\":{},\"dominates_conservative\":{},\"contains_total\":{},\"round_symmetric\":{}}}\n",
      unclosed(json), answer_json(d.exact), answer_json(d.dominates_conservative), answer_json(d.contains_total),
      answer_json(d.round_symmetric));
}

}  // namespace heardof
