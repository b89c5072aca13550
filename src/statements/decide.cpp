#include "statements/decide.hpp"

#include "algorithms/decide.hpp"
#include "algorithms/replay.hpp"
#include "deployed/counting/plain.hpp"
#include "deployed/decide.hpp"
#include "model/deployed_replay.hpp"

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
