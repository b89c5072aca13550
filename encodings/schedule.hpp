// What the encodings of executions share: the definition of a stall, and turning round changes into events.
#pragma once

#include "encodings/problem.hpp"

namespace heardof {

/// Whether a process gets to a round.
using Reached = std::function<Lit(Process, Round)>;

/// Requires a non-empty set of blocked processes whose least round is `round`, as docs/semantics.md defines it.
/// `holds` gives the messages of a round that a process has at the end, which must be all that were sent and not lost.
void require_blocked(Problem& problem, const Term& strategy, Round round, const Reached& reached, const Rows& holds);

/// The messages of the sheet that were sent.
Rows sent_rows(Problem& problem, const Reached& reached);

/// A process leaves a round.
struct Move {
  Process process;
  Round round = 1;
  Lit taken = yes;
  /// A binary number that orders the moves: all of them, or those of one round.
  Lits stamp;
  /// What the process holds by then, for the rounds that matter to the move.
  std::map<Round, Lits> holds;
};

/// Each move, preceded by the deliveries that it needs.
std::vector<Event> events_of(const std::vector<Move>& moves, bool round_by_round, const Model& model);

}  // namespace heardof
