#include "driver/decide.hpp"

#include "driver/algorithm_driver.hpp"
#include "driver/deployed_driver.hpp"
#include "driver/plain.hpp"
#include "semantics/deployed_replay.hpp"
#include "semantics/run_replay.hpp"

namespace heardof {

Decision decide_statement(const Statement& statement, const Request& request, const Context& context) {
  if (const auto* claim = std::get_if<Claim>(&statement)) {
    if (auto counted = validity_by_census(*claim, request, context)) return std::move(*counted);
  }
  return std::visit([&](const auto& claim) { return decide(claim, request, context); }, statement);
}

bool replay_statement(const Statement& statement, const Counterexample& counterexample, Definitions& definitions) {
  return std::visit([&](const auto& claim) { return replay(claim, counterexample, definitions); }, statement);
}

}  // namespace heardof
