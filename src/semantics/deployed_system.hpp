// The definitions of a Deployment, event by event.
#pragma once

#include "semantics/deployed_rule.hpp"
#include "semantics/run.hpp"
#include "terms/deployment.hpp"

namespace heardof {

/// The settings of a Deployment at one size. Those that no execution could use up are lowered.
struct Allowance {
  int halts = 0;
  int byzantine = 0;
  int restarts = 0;
  std::optional<Round> buffer;
  Round resend = 0;

  [[nodiscard]] bool admits(Round receiver, Round message) const { return !buffer || message <= receiver + *buffer; }
};

Allowance allowance_of(const Settings& settings, int n);

/// The first delivery of a message of the delivered collection counts as its first copy.
enum class Copy { First, Resent, Forged };

/// The processes of an execution in progress. It checks that each event is possible, whatever the strategy.
class DeployedSystem {
 public:
  /// Throws Rejected if too many are Byzantine.
  DeployedSystem(const Allowance& allowance, Collection delivered, const ProcessSet& byzantine);

  /// Throws Rejected.
  void apply(const Event& event);

  [[nodiscard]] int n() const { return delivered_.width(); }
  [[nodiscard]] const Allowance& allowance() const { return allowance_; }
  [[nodiscard]] const Collection& delivered() const { return delivered_; }
  /// Its round, and what it holds. `heard` covers at least the rounds of the delivered collection.
  [[nodiscard]] const State& state(Process p) const { return states_[p.index()]; }
  [[nodiscard]] Round round(Process p) const { return state(p).round; }
  [[nodiscard]] ProcessSet held(Process p, Round r) const;
  /// Those who have entered a round, and so have sent its message. No Byzantine process is among them.
  [[nodiscard]] ProcessSet senders(Round r) const;
  /// The senders of whose message of round r some copy has reached p, even if it was dropped or forgotten.
  [[nodiscard]] ProcessSet arrived(Process p, Round r) const;
  [[nodiscard]] const ProcessSet& byzantine() const { return byzantine_; }
  [[nodiscard]] const ProcessSet& halted() const { return halted_; }
  [[nodiscard]] ProcessSet correct() const { return ProcessSet::all(n()) - byzantine_ - halted_; }
  /// The highest round that a process has reached.
  [[nodiscard]] Round highest() const;

  /// What this delivery would be, if it came next.
  [[nodiscard]] Copy copy_of(const Deliver& message) const;
  /// The delivery of a message, dropped if the buffer refuses it now.
  [[nodiscard]] Deliver delivery(Round r, Process from, Process to) const;
  /// What fairness still owes p, if the processes in `staying` never move again: the promised first copies that have
  /// not arrived, and what those processes resend, p lacks and its buffer admits. Each message is listed once.
  [[nodiscard]] std::vector<Deliver> owed(Process p, const ProcessSet& staying) const;

 private:
  void deliver(const Deliver& message);
  void enter(const Next& next);
  void halt(Process p);
  void restart(Process p);
  void require_running(Process p, const char* what) const;

  Allowance allowance_;
  Collection delivered_;
  ProcessSet byzantine_;
  ProcessSet halted_;
  ProcessSet restarted_;
  int restarts_ = 0;
  std::vector<State> states_;
  Collection sent_;
  Collection arrived_;
};

/// Applies an event, and also throws Rejected if it is a move that the rule does not allow.
void apply_by_rule(DeployedSystem& system, const Event& event, const Rule& rule, Definitions& definitions);

/// No correct process may move, and fairness owes none of them anything.
bool at_rest(const DeployedSystem& system, const Rule& rule, Definitions& definitions);

}  // namespace heardof
