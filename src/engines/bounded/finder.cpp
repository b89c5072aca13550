// A cone-of-influence reduction. The property (`pose`) is encoded first, and creates variables only for the cells that
// it reads, a cell being the senders of one receiver in one round. The predicate is then asked for a member that has
// those cells and any others, so a claim about one process's last round costs one cell, however large the system.
#include "engines/bounded/finder.hpp"

#include <fmt/format.h>

#include "simplify/envelope.hpp"
#include "simplify/receivers.hpp"
#include "simplify/rewrite.hpp"

namespace heardof {
namespace {

// The cells of a receiver that loses nothing need no variables.
std::optional<Collection> floor_of(const Term& predicate, Round rounds, int n) {
  const ProcessSet spared = spared_receivers(predicate, n);
  if (spared.empty()) return std::nullopt;
  Collection floor(n, rounds, {});
  for (Round r = 1; r <= rounds; ++r) {
    for (const Process p : spared.members()) floor(r, p) = ProcessSet::all(n);
  }
  return floor;
}

}  // namespace

std::optional<Failure> Finder::find(const std::string& purpose, const Term& left, Round rounds, const Pose& pose,
                                    const Pinned& pinned) const {
  const auto floor = pinned.whole && context_.techniques.slicing ? floor_of(left, rounds, context_.n) : std::nullopt;
  const auto problem = std::make_shared<Problem>(
      context_.session, context_.settings(), fmt::format("{}, round {}", purpose, round_), floor ? &*floor : nullptr);
  const EventReader reader = pose(*problem);
  symmetry_.order_senders(*problem, pinned);
  if (left && context_.techniques.envelopes) {
    const std::vector<Term> around = envelopes(left, context_.n);
    for (const Term& envelope : around) {
      Frame frame = problem->collection.frozen();
      problem->require(envelope, frame, rounds);
    }
    // The envelopes often settle the matter, and a term with parts can be costly to write out.
    if (!around.empty() && !left->parts.empty() && !problem->query.solve()) return std::nullopt;
  }
  if (left) {
    Frame frame = problem->collection.frozen();
    const auto& cells = problem->collection.cells();
    const bool one_round = context_.techniques.rewriting && !cells.empty() && cells.rbegin()->first.first == frame.from;
    problem->require(one_round ? simplify_one_round(left, context_.n) : left, frame, rounds);
  }
  const std::optional<Model> model = problem->query.solve();
  if (!model) return std::nullopt;
  Failure failure;
  failure.round = round_;
  failure.box = problem->collection.box(*model, rounds);
  failure.pose = pose;
  if (reader)
    failure.events = [problem, reader, model](const Collection& delivered) { return reader(*model, &delivered); };
  return failure;
}

}  // namespace heardof
