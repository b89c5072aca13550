// Without jumps and settings, a Deployment has the executions of the plain claim, and means the same.
#include "driver/plain.hpp"

#include "encodings/counting/flows/count.hpp"
#include "engines/evidence/oracle.hpp"
#include "engines/input_checks/claims.hpp"
#include "semantics/replay.hpp"

namespace heardof {

std::optional<Decision> validity_by_census(const Claim& claim, const Request& request, const Context& context) {
  constexpr int fewest_processes = 10;
  constexpr double seconds = 5;
  const bool forced = context.encoding != nullptr && context.encoding->name == "counting";
  const bool wins = context.encoding == nullptr && context.techniques.thresholds && context.n >= fewest_processes;
  if (claim.relation != Relation::Valid || claim.left->lookahead == 0 || (!forced && !wins)) return std::nullopt;
  const bool every_round = request.rounds == all_rounds;
  Counted counted;
  try {
    const Deployment deployed{false, claim.left, claim.right, {}, claim.where};
    const auto count = [&] { counted = count_deployment(deployed, request.rounds, context); };
    if (!context.session.within(seconds, count)) return std::nullopt;
    if (!counted.stall && (every_round ? !counted.for_ever : counted.reached < request.rounds)) return std::nullopt;
    admit(claim, request.rounds, context);
    if (counted.for_ever && !well_formed_throughout(deployed, context)) return std::nullopt;
  } catch (const Uncountable&) {
    return std::nullopt;
  } catch (const GaveUp&) {
    return std::nullopt;
  }
  Decision decision;
  decision.verdict = counted.stall ? Verdict::Fails : Verdict::Holds;
  decision.reached = counted.for_ever ? request.rounds : counted.reached;
  decision.encodings = {"counting"};
  if (counted.for_ever) decision.arguments = {"counting"};
  if (!counted.stall) return decision;
  counted.stall->deadlock = false;
  decision.counterexample = Counterexample{std::move(*counted.stall), counted.reached + 1};
  SolverOracle oracle(context.session, context.n);
  Definitions definitions(context.n, &oracle);
  try {
    decision.rests_on_solver = replay(claim, *decision.counterexample, definitions);
  } catch (const Rejected& error) {
    throw InternalError(std::string("a counterexample does not replay: ") + error.what());
  } catch (const GaveUp&) {
    return std::nullopt;
  }
  return decision;
}

}  // namespace heardof
