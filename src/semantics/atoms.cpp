#include "semantics/atoms.hpp"

#include "analysis/condition_memory.hpp"
#include "analysis/monotonicity.hpp"
#include "terms/evaluate.hpp"

namespace heardof {

bool lower_until(const Box& box, const std::vector<Cell>& cells, Collection& member,
                 const std::function<bool()>& test) {
  constexpr std::size_t most_enumerated = 12;
  std::vector<Deliver> uncertain;
  for (const auto& [r, p] : cells) {
    for (const Process k : (box(r, p).may - box(r, p).must).members()) uncertain.push_back({r, k, p});
  }
  if (uncertain.size() > most_enumerated) throw TooLarge();
  for (unsigned dropped = 1; dropped < 1U << uncertain.size(); ++dropped) {
    for (std::size_t i = 0; i < uncertain.size(); ++i) {
      member(uncertain[i].round, uncertain[i].to).set(uncertain[i].from, (dropped >> i & 1U) == 0);
    }
    if (test()) return true;
  }
  return false;
}

std::optional<Collection> crash_member(const TermNode& crash, const Box& box) {
  const int n = box.width();
  const ProcessSet all = ProcessSet::all(n);
  const Integer first = evaluate_constant(crash.expr).number;
  std::vector<ProcessSet> missed(box.rounds() + 1);
  ProcessSet crashed;
  for (Round r = 1; r <= box.rounds(); ++r) {
    for (const Process p : processes(n)) missed[r] = missed[r] | (all - box(r, p).may);
    if (r < first && !missed[r].empty()) return std::nullopt;
    crashed = crashed | missed[r];
  }
  if (crashed.size() > crash.count) return std::nullopt;

  // Only those crash who have to, and each as late as it can.
  Collection member = largest(box);
  ProcessSet silent;
  for (Round r = 1; r <= box.rounds(); ++r) {
    for (const Process p : processes(n)) {
      member(r, p) = member(r, p) - silent;
      if (!box(r, p).must.within(member(r, p))) return std::nullopt;
    }
    silent = r == first && !crash.onward ? crashed : silent | missed[r];
  }
  return member;
}

std::optional<Collection> loss_member(const TermNode& loss, const Box& box, int n) {
  Integer lost = 0;
  for (Round r = 1; r <= box.rounds(); ++r) {
    for (const Process p : processes(n)) lost += n - box(r, p).may.size();
    if (lost > loss.count) return std::nullopt;
  }
  return largest(box);
}

std::optional<Collection> condition_member(const Question& question, int n, bool build,
                                           const std::function<void(Integer)>& spend) {
  const TermNode& term = *question.term;
  Collection member = largest(question.box);
  Scene scene{n, question.round, question.self, nullptr, nullptr};
  scene.heard_by = [&](Process p) { return member(scene.round, p); };
  scene.heard = [&](Integer r) { return member(static_cast<Round>(r), term.strategy() ? Process() : scene.self); };
  const auto passes = [&](const std::vector<Cell>& cells) {
    const auto open = [&](const Cell& cell) { return question.box(cell.round, cell.receiver) == anything(n); };
    if (!build && !term.strategy() && std::all_of(cells.begin(), cells.end(), open)) return true;
    const auto test = [&] {
      spend(term.size);
      return holds(term.expr, scene);
    };
    if (test()) return true;
    if (monotone(term.expr, n)) return false;
    // Where receivers must agree, the likeliest way to fill the open cells is with a copy of one that is not.
    const auto model = std::find_if_not(cells.begin(), cells.end(), open);
    if (term.form == Form::EveryRound && model != cells.end() && std::any_of(cells.begin(), cells.end(), open)) {
      const auto fill = [&](const ProcessSet& set) {
        for (const Cell& cell : cells)
          member(cell.round, cell.receiver) = open(cell) ? set : member(cell.round, cell.receiver);
      };
      fill(member(model->round, model->receiver));
      if (test()) return true;
      fill(ProcessSet::all(n));
    }
    return lower_until(question.box, cells, member, test);
  };

  if (term.form == Form::When) {
    const auto memory = memory_of(term.expr, BoundsScope(n));
    std::vector<Cell> cells;
    const Round first = memory && memory->windowed() ? std::max(1, question.round - memory->depth) : 1;
    for (Round r = first; r <= question.round + term.lookahead; ++r) cells.push_back({r, {}});
    return passes(cells) ? std::optional(std::move(member)) : std::nullopt;
  }
  for (scene.round = 1; scene.round <= question.round; ++scene.round) {
    std::vector<Cell> cells;
    for (const Process p : processes(n)) {
      scene.self = p;
      cells.push_back({scene.round, p});
      if (term.form == Form::Product && !passes({cells.back()})) return std::nullopt;
    }
    if (term.form == Form::EveryRound && !passes(cells)) return std::nullopt;
  }
  return member;
}

}  // namespace heardof
