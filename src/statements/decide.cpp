#include "statements/decide.hpp"

#include "algorithms/decide.hpp"
#include "algorithms/replay.hpp"
#include "deployed/decide.hpp"
#include "model/deployed_replay.hpp"

namespace heardof {

Decision decide_statement(const Statement& statement, const Request& request, const Context& context) {
  return std::visit([&](const auto& claim) { return decide(claim, request, context); }, statement);
}

bool replay_statement(const Statement& statement, const Counterexample& counterexample, Definitions& definitions) {
  return std::visit([&](const auto& claim) { return replay(claim, counterexample, definitions); }, statement);
}

}  // namespace heardof
