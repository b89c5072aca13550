// The transition system that gives an execution its meaning. A state has each process's round and the messages that it
// holds. An event delivers a message, or lets a process change round, halt or restart. The paper's model is the case
// without settings: no process fails, and each message of the delivered collection arrives once and is kept.
#pragma once

#include "semantics/rejected.hpp"
#include "semantics/rule.hpp"
#include "terms/deployment.hpp"

namespace heardof {

/// The settings of a Deployment at one size. Those that no execution could use up are lowered.
struct Allowance {
  /// The settings to which System gives a meaning. Replay rejects a claim with any other.
  static constexpr std::array<std::string_view, 5> names{"halts", "byzantine", "restarts", "buffer", "resend"};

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

/// The processes of an execution in progress.
class System {
 public:
  /// Processes stay within the rounds of the delivered collection. Throws Rejected if too many are Byzantine.
  System(const Allowance& allowance, Collection delivered, const ProcessSet& byzantine);
  /// Without settings. A round in which nothing arrives is added, so that processes can leave the last one.
  explicit System(const Collection& delivered);

  /// Throws Rejected if the event is impossible. For a delivery, returns which copy of its message it is.
  Copy apply(const Event& event);
  /// Also throws Rejected if the event is a move that the rule does not allow.
  void apply(const Event& event, const Rule& rule, Definitions& definitions);

  [[nodiscard]] int n() const { return delivered_.width(); }
  [[nodiscard]] const Allowance& allowance() const { return allowance_; }
  [[nodiscard]] const Collection& delivered() const { return delivered_; }
  /// Its round, and what it holds. `heard` covers at least the rounds of the delivered collection.
  [[nodiscard]] const State& state(Process p) const { return states_[p.index()]; }
  [[nodiscard]] Round round(Process p) const { return state(p).round; }
  /// The round of each process.
  [[nodiscard]] std::vector<Round> rounds() const;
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
  Copy deliver(const Deliver& message);
  [[nodiscard]] Round target_of(const Next& next) const;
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
  /// What has arrived and was then dropped or forgotten. It has no rounds unless the settings allow that.
  Collection discarded_;
};

/// Throws Rejected if the execution has a jump, a halt, a restart or a dropped message, which the paper's model lacks.
void require_paper_events(const Execution& execution);

/// The heard-of collection of the rounds that every process has left. Throws Rejected unless this is an execution of f
/// on a collection of P, where `term` is `ho(f, P)`.
Collection heard_of_in(const Execution& execution, const Term& term, Definitions& definitions);

/// Appends the delivery of every message in transit to an execution without settings.
void flush(Execution& execution);

}  // namespace heardof
