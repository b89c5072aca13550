// Elimination of existential Boolean variables, by three exact rules. A variable that occurs with one sign only can
// take the value that helps, because every gate is monotone in its arguments. One that has some conjuncts to itself,
// and one sign in the others, can take the value that helps those wherever its own allow that. A few remaining
// variables can be tried both ways. The first rule gives a closed form to every monotone condition and to most heard-of
// predicates over a total collection, and the second to "some small set holds all faults". Neither turns the sign of
// any other part of the formula.
#include "solver/quantifiers.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <set>

namespace heardof {
namespace {

constexpr std::size_t most_expanded = 4;

std::size_t position(const std::vector<NodeId>& cone, NodeId node) {
  return std::lower_bound(cone.begin(), cone.end(), node) - cone.begin();
}

constexpr unsigned positive = 1;
constexpr unsigned negative = 2;

std::vector<unsigned> signs_in(const Circuit& circuit, Lit root, const std::vector<NodeId>& cone) {
  std::vector<unsigned> signs(cone.size());
  signs.back() = root.negated() ? negative : positive;
  for (std::size_t i = cone.size(); i-- > 0;) {
    if (circuit.kind(cone[i]) == Circuit::Kind::Variable) continue;
    const unsigned mirrored = (signs[i] & positive) << 1U | signs[i] >> 1U;
    for (const Lit arg : circuit.args(cone[i])) {
      if (arg.node() >= cone.front()) signs[position(cone, arg.node())] |= arg.negated() ? mirrored : signs[i];
    }
  }
  return signs;
}

bool bound_in(const Circuit& circuit, Block block, NodeId node) {
  return circuit.kind(node) == Circuit::Kind::Variable && circuit.block(node) == block;
}

constexpr NodeId no_variable = 0;
constexpr NodeId several_variables = std::numeric_limits<NodeId>::max();

// For each node of a cone: the one variable of the block that it reads. What has a quantifier inside cannot be negated,
// and counts as reading several.
std::vector<NodeId> sole_variables(const Circuit& circuit, Block block, const std::vector<NodeId>& cone) {
  std::vector<NodeId> sole(cone.size(), no_variable);
  for (std::size_t i = 0; i < cone.size(); ++i) {
    if (bound_in(circuit, block, cone[i])) sole[i] = cone[i];
    if (circuit.kind(cone[i]) == Circuit::Kind::Exists) sole[i] = several_variables;
    if (circuit.kind(cone[i]) == Circuit::Kind::Variable) continue;
    for (const Lit arg : circuit.args(cone[i])) {
      const NodeId other = arg.node() < cone.front() ? no_variable : sole[position(cone, arg.node())];
      if (other != no_variable) sole[i] = sole[i] == no_variable || sole[i] == other ? other : several_variables;
    }
  }
  return sole;
}

Lits conjuncts_of(const Circuit& circuit, Lit formula, NodeId floor) {
  std::set<Lit> seen;
  Lits found;
  for (Lits stack{formula}; !stack.empty();) {
    const Lit lit = stack.back();
    stack.pop_back();
    if (!seen.insert(lit).second) continue;
    if (lit.node() >= floor && circuit.kind(lit.node()) == Circuit::Kind::And && !lit.negated()) {
      stack.insert(stack.end(), circuit.args(lit.node()).begin(), circuit.args(lit.node()).end());
    } else {
      found.push_back(lit);
    }
  }
  return found;
}

// The second rule. Empty if it applies to no variable.
std::optional<Lit> without_forced(Circuit& circuit, Block block, Lit body, const std::vector<NodeId>& cone) {
  const NodeId floor = circuit.first_of(block);
  const std::vector<NodeId> sole = sole_variables(circuit, block, cone);
  const auto reads = [&](NodeId node) { return node < floor ? no_variable : sole[position(cone, node)]; };
  std::map<NodeId, Lits> own;
  Lits kept;
  Lits shared;
  for (const Lit conjunct : conjuncts_of(circuit, body, floor)) {
    const NodeId variable = reads(conjunct.node());
    (variable == no_variable ? kept : variable == several_variables ? shared : own[variable]).push_back(conjunct);
  }
  if (own.empty()) return std::nullopt;
  const Lit rest = circuit.all(shared);
  const std::vector<NodeId> below = circuit.cone({rest}, floor);
  const std::vector<unsigned> signs = below.empty() ? std::vector<unsigned>() : signs_in(circuit, rest, below);
  std::map<NodeId, Lit> values;
  for (const auto& [variable, conjuncts] : own) {
    const bool read = std::binary_search(below.begin(), below.end(), variable);
    const unsigned sign = read ? signs[position(below, variable)] : negative;
    if (sign == (positive | negative)) {
      kept.insert(kept.end(), conjuncts.begin(), conjuncts.end());
      continue;
    }
    const auto with = [&](Lit value, const Lits& parts) {
      Lits results;
      for (const Lit part : parts) {
        const auto plain = [&](NodeId node) { return reads(node) == no_variable; };
        results.push_back(substitute(circuit, part, circuit.cone({part}, floor, plain), [&](NodeId node) {
          if (plain(node)) return std::optional(Lit::of(node));
          return circuit.kind(node) == Circuit::Kind::Variable ? std::optional(value) : std::nullopt;
        }));
      }
      return circuit.all(std::move(results));
    };
    const Lit if_false = with(no, conjuncts);
    const Lit if_true = with(yes, conjuncts);
    kept.push_back(circuit.either(if_false, if_true));
    values[variable] = sign == positive ? if_true : !if_false;
  }
  if (values.empty()) return std::nullopt;
  kept.push_back(substitute(circuit, rest, below, [&](NodeId node) {
    return values.contains(node) ? std::optional(values.at(node)) : std::nullopt;
  }));
  return circuit.all(std::move(kept));
}

}  // namespace

Lit substitute(Circuit& circuit, Lit root, const std::vector<NodeId>& cone,
               const std::function<std::optional<Lit>(NodeId)>& replace) {
  if (cone.empty()) return root;
  Lits images;
  images.reserve(cone.size());
  const auto image = [&](Lit lit) {
    return lit.node() < cone.front() ? lit : images[position(cone, lit.node())].flipped(lit.negated());
  };
  Lits args;
  for (const NodeId node : cone) {
    std::optional<Lit> result = replace(node);
    if (!result && circuit.kind(node) != Circuit::Kind::Variable) {
      const auto old = circuit.args(node);
      args.resize(old.size());
      std::transform(old.begin(), old.end(), args.begin(), image);
      if (!std::equal(old.begin(), old.end(), args.begin())) result = circuit.rebuild(node, args);
    }
    images.push_back(result.value_or(Lit::of(node)));
  }
  return image(root);
}

Lit eliminate(Circuit& circuit, Block block, Lit body) {
  const NodeId floor = circuit.first_of(block);
  while (floor != 0 && body.node() >= floor) {
    const std::vector<NodeId> cone = circuit.cone({body}, floor);
    const std::vector<unsigned> signs = signs_in(circuit, body, cone);
    const auto bound = [&](NodeId node) { return bound_in(circuit, block, node); };
    std::vector<NodeId> mixed;
    bool pure = false;
    for (std::size_t i = 0; i < cone.size(); ++i) {
      if (!bound(cone[i])) continue;
      if (signs[i] == (positive | negative)) mixed.push_back(cone[i]);
      pure |= signs[i] != (positive | negative);
    }
    if (pure) {
      body = substitute(circuit, body, cone, [&](NodeId node) -> std::optional<Lit> {
        const unsigned sign = bound(node) ? signs[position(cone, node)] : 0;
        return sign == positive || sign == negative ? std::optional(Lit::constant(sign == positive)) : std::nullopt;
      });
    } else if (mixed.empty()) {
      return body;
    } else if (const auto simpler = without_forced(circuit, block, body, cone)) {
      body = *simpler;
    } else if (mixed.size() > most_expanded || cone.size() > 2000) {
      return circuit.exists(block, body);
    } else {
      const auto with = [&](Lit value) {
        return substitute(circuit, body, cone,
                          [&](NodeId node) { return node == mixed.back() ? std::optional(value) : std::nullopt; });
      };
      const Lit low = with(no);
      body = circuit.either(low, with(yes));
    }
  }
  return body;
}

}  // namespace heardof
