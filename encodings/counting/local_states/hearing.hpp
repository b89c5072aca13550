// What the receivers of one round have heard, as counts, and what a condition on the whole graph says about those.
#pragma once

#include "encodings/counting/local_states/view.hpp"

namespace heardof::local_states {

/// The heard-of set of one process, which stands for all that take the same step.
struct Hearing {
  /// How many of each kind of sender.
  std::vector<Count> heard;
  /// Whether it has heard itself, where that matters.
  Formula itself;
  /// Whether there is such a process.
  Formula used;
};

struct Hearings {
  Round round = 0;
  Names names;
  /// The kinds of senders: local states without what the round does not read of others.
  std::vector<Local> kinds;
  std::vector<Count> counts;
  /// Whether a sender that is up reaches everyone.
  bool reliable = false;
  std::vector<Hearing> all;
  /// Of the processes that a condition gives by number.
  std::map<Integer, Hearing> numbered;
};

/// A new hearing. `facts` gains its bounds.
Hearing any_hearing(const Hearings& hearings, Session& session, std::vector<Formula>& facts);
/// A formula over one hearing from `any_hearing`, said of another.
Formula said_of(Formula formula, const Hearing& one, const Hearing& other);
/// The heard and then the unheard senders of each kind.
std::vector<Group> groups_in(const Hearings& hearings, const Hearing& hearing);

/// A formula that holds of the hearings wherever a condition on `heard_by` has this value.
Formula implied_by(const Expr& condition, bool value, Hearings& hearings, Setting& setting,
                   std::vector<Formula>& facts);

}  // namespace heardof::local_states
