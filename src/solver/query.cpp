// Counterexample-guided refinement for exists x. A(x) and not exists w. B(x, w), where each inner quantifier is an
// Exists node. A candidate x is a real counterexample only if a second query finds no witness w for it. If there is
// one, each Exists is replaced by the disjunction of its body over the witnesses seen so far. That formula implies
// membership, so ruling it out loses no counterexample; it holds at x, so the loop ends.
//
// The encodings make witnesses choices ("blame this factor", "deliver this late") and not values, so one instance
// covers many x. Witnesses are pooled for each Exists apart, so independent choices add up and do not multiply. They
// also make `false` the most general choice, and the all-false witness is tried before any other.
#include "solver/query.hpp"

#include <algorithm>

#include "solver/quantifiers.hpp"

namespace heardof {
namespace {

using Kind = Circuit::Kind;

// How many recent witnesses an Exists is instantiated with, by the number of others around it.
std::size_t pool_size(std::size_t depth) {
  constexpr std::array<std::size_t, 4> sizes{1, 16, 8, 2};
  return depth < sizes.size() ? sizes.at(depth) : 1;
}

// The witness variables that differ only in their last two indices, which name a sender and a receiver, in order.
std::vector<std::vector<NodeId>> groups_in(const Circuit& circuit, const std::vector<NodeId>& cone) {
  std::map<std::tuple<Block, std::string_view, std::array<int, 4>>, std::vector<NodeId>> groups;
  for (const NodeId node : cone) {
    if (circuit.kind(node) != Kind::Variable || circuit.block(node) == 0) continue;
    std::array<int, 4> indices = circuit.label(node).indices;
    const auto end = std::find(indices.begin(), indices.end(), 0);
    if (end - indices.begin() < 3) continue;
    std::fill(end - 2, end, 0);
    groups[{circuit.block(node), circuit.label(node).role, indices}].push_back(node);
  }
  std::vector<std::vector<NodeId>> list;
  list.reserve(groups.size());
  for (auto& entry : groups) list.push_back(std::move(entry.second));
  return list;
}

// A witness that makes one choice for a whole round ("blame the first factor for all of it") covers far more than one
// that chooses message by message. So as many groups as can be are made uniform, each like the one before if that
// works. Returns their variables, which are left alone from then on.
std::unordered_set<NodeId> make_uniform(Circuit& circuit, Sat& sat, const std::vector<std::vector<NodeId>>& groups,
                                        const std::vector<NodeId>& relevant, Model& model) {
  std::vector<std::pair<const std::vector<NodeId>*, bool>> uniform;
  bool usual = false;
  for (const std::vector<NodeId>& group : groups) {
    for (const bool value : {usual, !usual}) {
      Lits lits;
      for (const NodeId node : group) {
        if (std::binary_search(relevant.begin(), relevant.end(), node)) lits.push_back(Lit::of(node, !value));
      }
      if (!std::all_of(lits.begin(), lits.end(), std::cref(model))) {
        std::optional<Model> other = model;
        for (const Lit lit : lits) other->set(lit.node(), value);
        if (!sat.satisfied_by(*other)) other = sat.solve({circuit.all(lits)});
        if (!other) continue;
        model = *other;
      }
      sat.require(circuit.all(lits));
      uniform.emplace_back(&group, usual = value);
      break;
    }
  }
  std::unordered_set<NodeId> settled;
  for (const auto& [group, value] : uniform) {
    for (const NodeId node : *group) model.set(node, value);
    settled.insert(group->begin(), group->end());
  }
  return settled;
}

}  // namespace

Lit Query::refuted(Lit membership) {
  if (!circuit_.quantified()) return !membership;
  std::vector<NodeId> cone = circuit_.cone({membership});
  if (std::none_of(cone.begin(), cone.end(), [&](NodeId node) { return circuit_.kind(node) == Kind::Exists; })) {
    return !membership;
  }
  const Lit guard = circuit_.variable({"refuted"});
  refutations_.push_back({guard, membership, std::move(cone)});
  require(circuit_.implies(guard, !covered(membership, 0)));
  return guard;
}

Query::Quantifier& Query::quantifier(NodeId exists) {
  const auto [entry, fresh] = quantifiers_.try_emplace(exists);
  if (fresh) {
    const Block block = circuit_.block(exists);
    for (const NodeId node : circuit_.cone({Lit::of(exists)}, circuit_.first_of(block))) {
      if (circuit_.kind(node) == Kind::Variable && circuit_.block(node) == block)
        entry->second.variables.push_back(node);
    }
    entry->second.witnesses.emplace_back();
  }
  return entry->second;
}

Lit Query::instances(NodeId exists, std::size_t depth) {
  Quantifier& known = quantifier(exists);
  if (depth == 0 && !known.changed) return known.covered;
  const Block block = circuit_.block(exists);
  Lits cases;
  const std::size_t count = known.witnesses.size();
  for (std::size_t i = count - std::min(count, pool_size(depth)); i < count; ++i) {
    bound_[block] = &known.witnesses[i];
    cases.push_back(covered(circuit_.args(exists)[0], depth + 1));
  }
  bound_.erase(block);
  if (depth > 0) return circuit_.any(cases);
  known.changed = false;
  return known.covered = circuit_.either(known.covered, cases.front());
}

Lit Query::covered(Lit formula, std::size_t depth) {
  const auto [entry, fresh] = cones_.try_emplace(formula.node());
  if (fresh)
    entry->second = circuit_.cone({formula}, 1, [&](NodeId node) { return circuit_.kind(node) == Kind::Exists; });
  session_.spend(1 + std::ssize(entry->second) / 8);
  return substitute(circuit_, formula, entry->second, [&](NodeId node) -> std::optional<Lit> {
    if (circuit_.kind(node) == Kind::Exists) return instances(node, depth);
    if (circuit_.kind(node) != Kind::Variable || circuit_.block(node) == 0) return std::nullopt;
    const auto witness = bound_.find(circuit_.block(node));
    if (witness == bound_.end()) throw InternalError("a witness variable is outside its quantifier");
    return Lit::constant(std::binary_search(witness->second->begin(), witness->second->end(), node));
  });
}

std::optional<Model> Query::witness(const Refutation& refutation, const Model& candidate) {
  const auto input = [&](NodeId node) { return circuit_.kind(node) == Kind::Variable && circuit_.block(node) == 0; };
  const Lit rest = substitute(circuit_, refutation.membership, refutation.cone, [&](NodeId node) {
    return input(node) ? std::optional(Lit::constant(candidate(Lit::of(node)))) : std::nullopt;
  });
  session_.spend(std::ssize(refutation.cone) / 2);
  Sat sat(circuit_, session_, purpose_ + ", witness");
  sat.require(rest);
  std::optional<Model> model = sat.solve();
  if (!model) return model;

  const std::vector<NodeId> cone = circuit_.cone({rest});
  constexpr std::size_t most_groups = 200;
  std::vector<std::vector<NodeId>> groups = groups_in(circuit_, refutation.cone);
  if (groups.size() > most_groups) groups.clear();
  const std::unordered_set<NodeId> settled = make_uniform(circuit_, sat, groups, cone, *model);
  std::vector<NodeId> chosen;
  std::copy_if(cone.begin(), cone.end(), std::back_inserter(chosen), [&](NodeId node) {
    return circuit_.kind(node) == Kind::Variable && !settled.contains(node) && (*model)(Lit::of(node));
  });
  constexpr std::size_t effort = 2'000'000;
  chosen.resize(std::min(chosen.size(), effort / (cone.size() + 1)));
  for (const NodeId node : chosen) {
    model->set(node, false);
    if (!(*model)(rest)) model->set(node, true);
  }
  for (const NodeId node : refutation.cone) {
    if (input(node)) model->set(node, candidate(Lit::of(node)));
  }
  return model;
}

// Walks down what makes the formula true, and notes the witness of each Exists on the way.
void Query::learn(Lit membership, const Model& model) {
  std::unordered_set<NodeId> seen;
  for (Lits stack{membership}; !stack.empty();) {
    const Lit lit = stack.back();
    stack.pop_back();
    const NodeId node = lit.node();
    if (circuit_.kind(node) == Kind::Variable || !seen.insert(node).second) continue;
    if (circuit_.kind(node) == Kind::Exists) {
      Quantifier& known = quantifier(node);
      Witness witness;
      std::copy_if(known.variables.begin(), known.variables.end(), std::back_inserter(witness),
                   [&](NodeId variable) { return model(Lit::of(variable)); });
      std::erase(known.witnesses, witness);
      if (known.witnesses.size() > pool_size(1)) known.witnesses.erase(known.witnesses.begin());
      known.witnesses.push_back(std::move(witness));
      known.changed = true;
    }
    for (const Lit arg : circuit_.args(node)) {
      if (model(arg.flipped(lit.negated()))) stack.push_back(arg.flipped(lit.negated()));
    }
  }
}

std::optional<Model> Query::solve(const Lits& assumptions) {
  // A counterexample that needs no refutation needs no refinement either.
  if (!refutations_.empty()) {
    Lits unrefuted = assumptions;
    for (const Refutation& refutation : refutations_) unrefuted.push_back(!refutation.guard);
    if (auto model = candidates_.solve(unrefuted)) return model;
  }
  while (true) {
    std::optional<Model> candidate = candidates_.solve(assumptions);
    if (!candidate) return candidate;
    Model confirmed = *candidate;
    Lits refinements;
    for (const Refutation& refutation : refutations_) {
      if (!(*candidate)(refutation.guard)) continue;
      const std::optional<Model> found = witness(refutation, *candidate);
      if (!found) continue;
      learn(refutation.membership, *found);
      const Lit member = covered(refutation.membership, 0);
      if (!(*candidate)(member)) throw InternalError("a refinement does not cover its candidate");
      refinements.push_back(circuit_.implies(refutation.guard, !member));
      confirmed.set(refutation.guard.node(), false);
      ++session_.statistics.refinements;
    }
    for (const Lit refinement : refinements) require(refinement);
    if (refinements.empty() || candidates_.satisfied_by(confirmed)) return confirmed;
  }
}

}  // namespace heardof
