// Which messages each process of a timetable gets, and which it must do without.
#pragma once

#include "encodings/counting/flows/timetable.hpp"

namespace heardof::flows {

/// The collections have width 1, and as many rounds as `Timetable::sent`.
struct Inbox {
  /// For each of its moves, what must arrive just before.
  std::vector<Collection> needed;
  Collection lost;
  /// These arrive as soon as they are sent, when it is too far behind to keep them.
  Collection dropped;
};

/// One for each process. Empty if one that should wait is not held up by losing all that it can.
/// `latest_first` says in which order of rounds a move takes the messages that nothing promises.
std::optional<std::vector<Inbox>> inboxes_of(const Timetable& table, const Judge& judge, bool latest_first);

}  // namespace heardof::flows
