// Three exact rules. A variable that occurs with one sign only can take the value that helps, because every gate is
// monotone in its arguments. One that some conjuncts force, and that can only hurt the others, can be true just where
// it is forced. A few remaining variables can be tried both ways. The first rule gives a closed form to every monotone
// condition and to most heard-of predicates over a total collection, and the second to "some small set holds all
// faults".
#include "solver/quantifiers.hpp"

#include <algorithm>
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

// For each variable that the second rule applies to: where it is forced.
std::map<NodeId, Lit> forced_values(Circuit& circuit, Block block, Lit body) {
  const NodeId floor = circuit.first_of(block);
  std::set<Lit> seen;
  std::map<NodeId, Lits> forcing;
  Lits others;
  for (Lits stack{body}; !stack.empty();) {
    const Lit conjunct = stack.back();
    stack.pop_back();
    if (conjunct.node() < floor || !seen.insert(conjunct).second) continue;
    const Circuit::Kind kind = circuit.kind(conjunct.node());
    const auto args = circuit.args(conjunct.node());
    if (kind == Circuit::Kind::And && !conjunct.negated()) {
      stack.insert(stack.end(), args.begin(), args.end());
      continue;
    }
    // "Not both: the variable is false, and something older than the block is true."
    const bool forces = kind == Circuit::Kind::And && args.size() == 2 && args[0].node() < floor && args[1].negated() &&
                        bound_in(circuit, block, args[1].node());
    if (forces) forcing[args[1].node()].push_back(args[0]);
    if (!forces) others.push_back(conjunct);
  }
  const Lit rest = circuit.all(others);
  if (forcing.empty() || rest.node() < floor) return {};
  const std::vector<NodeId> cone = circuit.cone({rest}, floor);
  const std::vector<unsigned> signs = signs_in(circuit, rest, cone);
  std::map<NodeId, Lit> values;
  for (const auto& [variable, reasons] : forcing) {
    const std::size_t at = position(cone, variable);
    if (at == cone.size() || cone[at] != variable || signs[at] == negative) values[variable] = circuit.any(reasons);
  }
  return values;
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
    } else if (const auto forced = forced_values(circuit, block, body); !forced.empty()) {
      body = substitute(circuit, body, cone, [&](NodeId node) {
        return forced.contains(node) ? std::optional(forced.at(node)) : std::nullopt;
      });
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
