#include "report/playback.hpp"

namespace heardof {

Playback::Playback(const Scenario& scenario) : strategy_(scenario.strategy) {
  if (scenario.deployment == nullptr) {
    plain_.emplace(scenario.execution.delivered);
    return;
  }
  deployed_.emplace(allowance_of(scenario.deployment->settings, scenario.n()), scenario.execution.delivered,
                    scenario.byzantine);
  rule_.emplace(strategy_, scenario.n());
}

Copy Playback::apply(const Event& event) {
  if (plain_) {
    plain_->apply(event);
    return Copy::First;
  }
  const auto* message = std::get_if<Deliver>(&event);
  const Copy copy = message != nullptr ? deployed_->copy_of(*message) : Copy::First;
  deployed_->apply(event);
  return copy;
}

const State& Playback::state(Process p) const { return plain_ ? plain_->state(p) : deployed_->state(p); }

bool Playback::may_move(Process p, Definitions& definitions) const {
  if (plain_) return definitions.accepts(strategy_, state(p));
  return deployed_->correct().contains(p) && !rule_->moves(state(p), definitions).empty();
}

}  // namespace heardof
