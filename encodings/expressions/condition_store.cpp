// What a circuit reads of an algorithm. Each variable has one literal for each of its values, and each earlier round
// has a scene of its own. `once(P)` after round r is `once(P)` after round r - 1, or else P after round r.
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

Translator::Number Translator::stored_integer(const Expr& e) {
  if (scene_->store == nullptr) unsupported(e);
  const auto read = [&](std::optional<Process> p) -> const Cases& {
    constexpr Integer steps_for_a_value = 8;
    const Cases& value = scene_->store->value(e->number, p);
    if (std::ssize(value) > limits::narrow_choice) c_.spend(steps_for_a_value * std::ssize(value));
    return value;
  };
  if (e->args.empty()) return read(std::nullopt);
  Cases found;
  for (const auto& [on, number] : positions(e, scene_->n)) {
    const Process sender = Process::numbered(number);
    if (scene_->heard)
      under(on, [&] { hazard(!scene_->heard(scene_->round)[sender.index()], "this sender may be unheard", e); });
    merge(c_, found, read(sender), on);
  }
  return found;
}

void Translator::earlier(const Expr& e, const std::function<void()>& body) {
  const Scoped scene(scene_, &scene_->store->after(e->op == Op::Previous ? std::max(0, scene_->round - 1) : 0));
  body();
}

Lit Translator::once(const Expr& e) {
  std::pair<const ExprNode*, IntegerSet> key{e.get(), {}};
  for (Integer id = 0; id < std::ssize(variables_); ++id) {
    if ((e->reads.variables & bit_of(id)) != 0) key.second.push_back(variables_.at(id));
  }
  const auto known = [&](Round r) -> auto& { return scene_->store->after(r).store->once; };
  Round r = scene_->round;
  while (r > 0 && !known(r).contains(key)) --r;
  Lit value = no;
  Lit wrong = no;
  if (r > 0) std::tie(value, wrong) = known(r).at(key);
  while (++r <= scene_->round) {
    std::vector<Hazard> own;
    {
      const Scoped hazards(hazards_, &own);
      const Scoped guards(guards_, Lits());
      under(!value, [&] {
        const Scoped scene(scene_, &scene_->store->after(r));
        value = c_.either(value, truth(e->args[0]));
      });
    }
    for (const Hazard& one : own) wrong = c_.either(wrong, one.when);
    known(r)[key] = {value, wrong};
  }
  hazard(wrong, "this can go wrong in some round", e);
  return value;
}

}  // namespace heardof::conditions
