// What a condition reads of an algorithm: its variables, and its earlier rounds.
#include "encodings/expressions/translator.hpp"

namespace heardof::conditions {
namespace {

// Whether a number is better kept as a sum than split by value.
bool counts(const Expr& e) {
  if (e->op == Op::Size || e->op == Op::Sum) return true;
  const bool linear = e->op == Op::Add || e->op == Op::Subtract || e->op == Op::Multiply;
  return linear && (counts(e->args[0]) || counts(e->args[1]));
}

}  // namespace

bool Translator::by_value(const Expr& e) const { return scene_->store != nullptr && !counts(e); }

Cases Translator::stored_cases(const ExprNode& e) {
  if (scene_->store == nullptr) out_of_place(e);
  const auto read = [&](std::optional<Process> p) -> const Cases& {
    constexpr Integer steps_for_a_value = 8;
    const Cases& value = scene_->store->value(e.number, p);
    if (std::ssize(value) > limits::narrow_choice) c_.spend(steps_for_a_value * std::ssize(value));
    return value;
  };
  if (e.args.empty()) return read(std::nullopt);
  Cases found;
  indexed(e, scene_->n, [&](Integer number, Lit on) {
    const Process sender = Process::numbered(number);
    if (scene_->heard) hazard(!scene_->heard(scene_->round)[sender.index()], "this sender may be unheard", e);
    merge(c_, found, read(sender), on);
  });
  return found;
}

Lit Translator::once(const ExprNode& e) {
  std::pair<const ExprNode*, IntegerSet> key{&e, {}};
  for (Integer id = 0; id < std::ssize(variables_); ++id) {
    if ((e.reads.variables & bit_of(id)) != 0) key.second.push_back(variables_.at(id));
  }
  const auto known = [&](Round r) -> auto& { return scene_->store->after(r).store->once; };
  Round r = scene_->round;
  while (r > 0 && !known(r).contains(key)) --r;
  Lit value = no;
  Lit wrong = no;
  if (r > 0) std::tie(value, wrong) = known(r).at(key);
  while (++r <= scene_->round) {
    std::vector<Hazard> own;
    std::vector<Hazard>* outer_hazards = std::exchange(hazards_, &own);
    Lits outer_guards = std::exchange(guards_, {});
    value = c_.either(value, guarded(!value, [&] { return after(r, [&] { return truth(e.args[0]); }); }));
    hazards_ = outer_hazards;
    guards_ = std::move(outer_guards);
    for (const Hazard& one : own) wrong = c_.either(wrong, one.when);
    known(r)[key] = {value, wrong};
  }
  hazard(wrong, "this can go wrong in some round", e);
  return value;
}

}  // namespace heardof::conditions
