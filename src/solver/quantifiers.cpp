// Two exact rules. A variable that occurs with one sign only can take the value that helps, because every gate is
// monotone in its arguments. A few remaining variables can be tried both ways. The first rule alone gives every
// monotone condition, and most heard-of predicates over a total collection, a closed form.
#include "solver/quantifiers.hpp"

#include <algorithm>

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
    const auto bound = [&](NodeId node) {
      return circuit.kind(node) == Circuit::Kind::Variable && circuit.block(node) == block;
    };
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
