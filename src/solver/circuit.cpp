#include "solver/circuit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "terms/error.hpp"
#include "terms/limits.hpp"

namespace heardof {
namespace {

// Each node once, with a positive weight, in the order in which they first appear.
std::vector<Weighted> merged(const std::vector<Weighted>& terms, std::int64_t& bound) {
  std::vector<Weighted> out;
  std::unordered_map<NodeId, std::size_t> position;
  for (auto [lit, weight] : terms) {
    if (lit.negated()) {
      bound -= weight;
      weight = -weight;
    }
    if (lit.fixed()) continue;
    const auto [entry, fresh] = position.try_emplace(lit.node(), out.size());
    if (fresh) out.push_back({Lit::of(lit.node()), 0});
    out[entry->second].weight += weight;
  }
  std::erase_if(out, [](const Weighted& term) { return term.weight == 0; });
  for (Weighted& term : out) {
    if (term.weight > 0) continue;
    term = {!term.lit, -term.weight};
    bound += term.weight;
  }
  return out;
}

}  // namespace

Circuit::Circuit() : nodes_(1), table_(256) {}

Lit Circuit::add(const Node& node) {
  if (nodes_.size() % 1024 == 0 && charge) charge(1024);
  if (nodes_.size() + args_.size() / 4 > limits::formula_size) {
    throw GaveUp(fmt::format("the formula grew past the limit of {} gates", limits::formula_size));
  }
  nodes_.push_back(node);
  return Lit::of(static_cast<NodeId>(nodes_.size() - 1));
}

void Circuit::spend(std::int64_t steps) {
  constexpr std::int64_t between_charges = 512;
  constexpr std::int64_t steps_for_a_unit = 2;
  const std::int64_t before = std::exchange(steps_, steps_ + steps);
  const std::int64_t crossed = steps_ / between_charges - before / between_charges;
  if (crossed > 0 && charge) charge(crossed * between_charges / steps_for_a_unit);
  if (most_steps_ && steps_ > *most_steps_)
    throw GaveUp(fmt::format("writing out one round is past the limit of {} steps", *most_steps_));
}

void Circuit::limit_steps(std::optional<std::int64_t> most) {
  steps_ = 0;
  most_steps_ = most;
}

Lit Circuit::variable(const Label& label, Block block) {
  labels_.push_back(label);
  const Lit lit =
      add({Kind::Variable, static_cast<std::uint32_t>(labels_.size() - 1), 0, static_cast<std::uint32_t>(block), 0});
  if (block != 0 && blocks_[block] == 0) blocks_[block] = lit.node();
  return lit;
}

Block Circuit::new_block() {
  blocks_.push_back(0);
  return static_cast<Block>(blocks_.size() - 1);
}

void Circuit::grow() {
  table_.assign(std::bit_ceil(4 * nodes_.size()), 0);
  for (NodeId id = 1; id < nodes_.size(); ++id) {
    if (nodes_[id].kind == Kind::Variable) continue;
    std::size_t slot = nodes_[id].hash & (table_.size() - 1);
    while (table_[slot] != 0) slot = (slot + 1) & (table_.size() - 1);
    table_[slot] = id;
  }
}

Lit Circuit::intern(Kind kind, std::span<const Lit> args, std::span<const std::int64_t> numbers, Block block) {
  if (2 * nodes_.size() > table_.size()) grow();
  constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;
  std::uint64_t mixed = static_cast<std::uint64_t>(kind) + 8 * static_cast<std::uint64_t>(block);
  for (const Lit lit : args) mixed = (std::rotl(mixed, 23) ^ lit.code()) * golden;
  for (const std::int64_t x : numbers) mixed = (std::rotl(mixed, 23) ^ static_cast<std::uint64_t>(x)) * golden;
  const auto hash = static_cast<std::uint32_t>(mixed >> 32U);

  std::size_t slot = hash & (table_.size() - 1);
  for (; table_[slot] != 0; slot = (slot + 1) & (table_.size() - 1)) {
    const Node& known = nodes_[table_[slot]];
    if (known.hash == hash && known.kind == kind && known.count == args.size() &&
        std::equal(args.begin(), args.end(), args_.begin() + known.first) &&
        (numbers.empty() ? known.data == static_cast<std::uint32_t>(block)
                         : std::equal(numbers.begin(), numbers.end(), weights_.begin() + known.data))) {
      return Lit::of(table_[slot]);
    }
  }
  const auto data = static_cast<std::uint32_t>(numbers.empty() ? block : weights_.size());
  const Lit lit =
      add({kind, static_cast<std::uint32_t>(args_.size()), static_cast<std::uint32_t>(args.size()), data, hash});
  args_.insert(args_.end(), args.begin(), args.end());
  weights_.insert(weights_.end(), numbers.begin(), numbers.end());
  table_[slot] = lit.node();
  return lit;
}

Lit Circuit::both(Lit a, Lit b) {
  if (b < a) std::swap(a, b);
  if (a == no || a == !b) return no;
  if (a == yes || a == b) return b;
  return intern(Kind::And, std::array{a, b});
}

Lit Circuit::all(Lits lits) {
  std::erase(lits, yes);
  std::sort(lits.begin(), lits.end());
  lits.erase(std::unique(lits.begin(), lits.end()), lits.end());
  if (lits.empty()) return yes;
  const auto opposite = [](Lit a, Lit b) { return a == !b; };
  if (lits.front() == no || std::adjacent_find(lits.begin(), lits.end(), opposite) != lits.end()) return no;
  return lits.size() == 1 ? lits.front() : intern(Kind::And, lits);
}

Lit Circuit::any(Lits lits) {
  for (Lit& lit : lits) lit = !lit;
  return !all(std::move(lits));
}

Lit Circuit::at_least(const std::vector<Weighted>& terms, std::int64_t bound) {
  std::vector<Weighted> sum = merged(terms, bound);
  std::int64_t total = 0;
  std::int64_t divisor = 0;
  for (const Weighted& term : sum) {
    total += term.weight;
    divisor = std::gcd(divisor, term.weight);
  }
  if (bound <= 0) return yes;
  if (bound > total || divisor == 0) return no;
  bound = (bound + divisor - 1) / divisor;
  total /= divisor;

  // "At least 67 of 100 arrive" and "at least 34 do not" are one node: the one with the smaller bound.
  const std::int64_t opposite = total - bound + 1;
  const bool flip = opposite < bound || (opposite == bound && sum.front().lit.negated());
  Lits lits;
  std::vector<std::int64_t> numbers{flip ? opposite : bound};
  bool each_suffices = true;
  for (const Weighted& term : sum) {
    lits.push_back(term.lit.flipped(flip));
    numbers.push_back(term.weight / divisor);
    each_suffices &= numbers.back() >= numbers.front();
  }
  return (each_suffices ? any(lits) : intern(Kind::AtLeast, lits, numbers)).flipped(flip);
}

Lit Circuit::at_most(const Lits& lits, std::int64_t bound) {
  if (bound >= std::ssize(lits)) return yes;
  std::vector<Weighted> terms;
  terms.reserve(lits.size());
  for (const Lit lit : lits) terms.push_back({lit, 1});
  return !at_least(terms, bound + 1);
}

Lit Circuit::carry(Lit x, Lit a, Lit b) {
  if (x.fixed() || a.fixed() || b.fixed()) return either(b, both(x, a));
  return a == b ? a : intern(Kind::Carry, std::array{x, a, b});
}

Lit Circuit::exists(Block block, Lit body) {
  if (first_of(block) == 0 || body.node() < first_of(block)) return body;
  quantified_ = true;
  return intern(Kind::Exists, std::array{body}, {}, block);
}

Lit Circuit::rebuild(NodeId node, Lits args) {
  switch (kind(node)) {
    case Kind::And: return args.size() == 2 ? both(args[0], args[1]) : all(std::move(args));
    case Kind::Carry: return carry(args[0], args[1], args[2]);
    case Kind::Exists: return exists(block(node), args[0]);
    case Kind::AtLeast: {
      std::vector<Weighted> terms;
      for (std::size_t i = 0; i < args.size(); ++i) terms.push_back({args[i], weight(node, i)});
      return at_least(terms, bound(node));
    }
    default: return Lit::of(node);
  }
}

std::vector<NodeId> Circuit::cone(const Lits& roots, NodeId floor, const std::function<bool(NodeId)>& stop) {
  marks_.resize(nodes_.size());
  ++mark_;
  std::vector<NodeId> found;
  const auto reach = [&](Lit lit) {
    if (lit.node() < floor || marks_[lit.node()] == mark_) return;
    marks_[lit.node()] = mark_;
    found.push_back(lit.node());
  };
  std::for_each(roots.begin(), roots.end(), reach);
  for (std::size_t next = 0; next != found.size();) {
    const NodeId node = found[next++];
    if (kind(node) == Kind::Variable || (stop && stop(node))) continue;
    for (const Lit arg : args(node)) reach(arg);
  }
  std::sort(found.begin(), found.end());
  return found;
}

void Model::set(NodeId variable, bool value) {
  if (variable >= variables_.size()) variables_.resize(circuit_->size());
  variables_[variable] = value;
  values_.clear();
}

bool Model::gate(NodeId node) const {
  using Kind = Circuit::Kind;
  const Kind kind = circuit_->kind(node);
  if (kind == Kind::Variable || kind == Kind::False) return node < variables_.size() && variables_[node];
  const auto args = circuit_->args(node);
  const auto value = [this](Lit lit) { return (values_[lit.node()] == Known::True) != lit.negated(); };
  if (kind == Kind::Carry) return value(args[2]) || (value(args[0]) && value(args[1]));
  if (kind != Kind::AtLeast) return std::all_of(args.begin(), args.end(), value);
  std::int64_t sum = 0;
  for (std::size_t i = 0; i < args.size(); ++i) sum += value(args[i]) ? circuit_->weight(node, i) : 0;
  return sum >= circuit_->bound(node);
}

bool Model::operator()(Lit lit) const {
  values_.resize(circuit_->size(), Known::Open);
  std::vector<NodeId> stack;
  if (values_[lit.node()] == Known::Open) stack.push_back(lit.node());
  while (!stack.empty()) {
    const NodeId node = stack.back();
    const std::size_t before = stack.size();
    if (values_[node] == Known::Open && circuit_->kind(node) != Circuit::Kind::Variable) {
      for (const Lit arg : circuit_->args(node)) {
        if (values_[arg.node()] == Known::Open) stack.push_back(arg.node());
      }
    }
    if (stack.size() > before) continue;
    if (values_[node] == Known::Open) values_[node] = gate(node) ? Known::True : Known::False;
    stack.pop_back();
  }
  return (values_[lit.node()] == Known::True) != lit.negated();
}

}  // namespace heardof
