#include "encodings/boolean/frame.hpp"

namespace heardof {

RowPtr constant_row(const Interval& interval, int n) {
  if (interval == anything(n)) return nullptr;
  Row row;
  for (const Process k : processes(n)) {
    row.must.push_back(Lit::constant(interval.must.contains(k)));
    row.may.push_back(Lit::constant(interval.may.contains(k)));
  }
  return std::make_shared<const Row>(std::move(row));
}

ProcessSet set_in(const Model& model, const Lits& lits) {
  ProcessSet set;
  for (const Process k : processes(static_cast<int>(lits.size()))) set.set(k, model(lits[k.index()]));
  return set;
}

Rows rows_of(const Box& box, int n) {
  return [&box, n](Round r, Process p) {
    return r > box.rounds() ? nullptr : constant_row(box(r, box.width() == 1 ? Process() : p), n);
  };
}

const RowPtr& Frame::row(Round r, Process p) {
  static const RowPtr open;
  if (r < from || (only && p != *only)) return open;
  auto found = rows_.find({r, p});
  if (found == rows_.end()) found = rows_.emplace(CellId(r, p), source_(r, p)).first;
  return found->second;
}

const RowPtr& SymbolicCollection::row(Round r, Process p) {
  RowPtr& cell = cells_[{r, p}];
  if (cell) return cell;
  Lits lits;
  for (const Process k : processes(n_)) {
    const bool kept = floor_ != nullptr && (r > floor_->rounds() || (*floor_)(r, p).contains(k));
    // The variable says "lost", because the solver tries false first.
    lits.push_back(kept ? yes : !circuit_.variable({"lost", {r, k.number(), p.number()}}));
  }
  return cell = exact_row(lits);
}

void SymbolicCollection::fill(Round rounds) {
  for (Round r = 1; r <= rounds; ++r) {
    for (const Process p : processes(n_)) row(r, p);
  }
}

Frame SymbolicCollection::growing(Process self) {
  return Frame([this](Round r, Process p) { return row(r, p); }, self);
}

Frame SymbolicCollection::frozen() {
  Frame frame([this](Round r, Process p) {
    const auto found = cells_.find({r, p});
    return found == cells_.end() ? nullptr : found->second;
  });
  if (cells_.empty()) {
    frame.only = Process();
    return frame;
  }
  const auto [first, receiver] = cells_.begin()->first;
  frame.from = first;
  frame.only = receiver;
  for (const auto& cell : cells_) {
    if (cell.first.second != receiver) frame.only.reset();
  }
  return frame;
}

Box SymbolicCollection::box(const Model& model, Round rounds) const {
  Box found(n_, rounds, anything(n_));
  for (const auto& [cell, row] : cells_) {
    if (cell.first > rounds) continue;
    const ProcessSet set = set_in(model, row->may);
    found(cell.first, cell.second) = {set, set};
  }
  return found;
}

}  // namespace heardof
