// The interface of an encoding of executions, and the table of them.
#pragma once

#include <string_view>

#include "encodings/boolean/frame.hpp"

namespace heardof {

class Encoder;
struct Problem;

/// Reads the events of an execution out of a model, given the collection that it runs on where that is known.
/// Deliveries that no round change waits for may be left out.
using EventReader = std::function<std::vector<Event>(const Model&, const Collection*)>;

/// "The least round in which a process is blocked lies in first..last." There is no stall before `first`.
struct StallGoal {
  Term strategy;
  Round first = 1;
  Round last = 1;
  /// If set, only this process needs to be looked at.
  std::optional<Process> candidate;
};

/// A piece of a box: its rounds start+1..end, renumbered from 1.
struct Piece {
  Round start = 0;
  Round end = 1;
  [[nodiscard]] Round length() const { return end - start; }
};

struct Encoding {
  std::string_view name;
  /// Why it is not exact for strategies that look ahead. Empty if it is.
  std::string_view not_for_lookahead;
  /// Whether a stall is a matter of one process's view. Only then may a goal have several rounds or a candidate.
  bool local = false;
  /// About how many gates an execution of this many processes and rounds takes, the strategy's aside.
  double (*size)(double n, double rounds) = nullptr;
  /// Requires of the problem that its symbolic collection, as a delivered collection, has a stall.
  EventReader (*stall)(Problem&, const StallGoal&) = nullptr;
  /// Whether the heard-of collection of some execution of a HeardOf term lies in the piece.
  Lit (*heard_of)(Encoder&, const TermNode&, Frame&, Piece, EventReader*) = nullptr;
};

extern const Encoding lockstep_encoding;
extern const Encoding timing_encoding;
extern const Encoding steps_encoding;
/// It has no clauses: engines/regions/engine.cpp decides with it, and leaves shrinking to the others.
extern const Encoding counting_encoding;

/// Fastest first.
const std::vector<const Encoding*>& encodings();
/// Null if there is none of that name.
const Encoding* encoding_named(std::string_view name);
/// `wanted`, or if that is null or has no clauses, the fastest that is exact. Throws InputError if `wanted` is not
/// exact for the strategy.
const Encoding& encoding_for(const Encoding* wanted, const Term& strategy);

}  // namespace heardof
