// A set of local states is described by what its members have in common, such as `vote[p] == 1`, if no other state of
// the phase has that too. Every process of a run is in a state of the phase, so the description counts the same ones.
#include "encodings/counting/local_states/invariant_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace heardof::local_states {
namespace {

using Strings = std::vector<std::string>;

// An expression that `linear` accepts. It gets brackets unless it binds at least as tightly as `context`, which is 1
// for a sum and 2 for a product.
std::string source_of(const Expr& e, const Strings& names, int context = 1) {
  const auto arg = [&](int i, int level = 1) { return source_of(e->args[i], names, level); };
  const auto infix = [&](std::string_view sign, int level) {
    const std::string text = fmt::format("{} {} {}", arg(0, std::max(level, 1)), sign, arg(1, level + 1));
    return level < context ? "(" + text + ")" : text;
  };
  Strings members;
  switch (e->op) {
    case Op::Constant:
      if (e->type == Type::Set) return fmt::format("{{{}}}", fmt::join(e->set, ", "));
      if (e->type == Type::Boolean) return e->number != 0 ? "true" : "false";
      return e->number < 0 ? fmt::format("({})", e->number) : std::to_string(e->number);
    case Op::Parameter: return names.at(e->number);
    case Op::Add: return infix("+", 1);
    case Op::Subtract: return infix("-", 1);
    case Op::Multiply: return infix("*", 2);
    case Op::Divide: return infix("/", 2);
    case Op::Modulo: return infix("%", 2);
    case Op::Equal: return infix("==", 0);
    case Op::AtMost: return infix("<=", 0);
    case Op::In: return infix("in", 0);
    case Op::And: return infix("and", 0);
    case Op::Or: return infix("or", 0);
    case Op::Range: return infix("..", 0);
    case Op::Not: return fmt::format("(not {})", arg(0));
    case Op::Size: return fmt::format("size({})", arg(0));
    case Op::If: return fmt::format("(if {} then {} else {})", arg(0), arg(1), arg(2));
    case Op::SetOf:
      for (const Expr& member : e->args) members.push_back(source_of(member, names));
      return fmt::format("{{{}}}", fmt::join(members, ", "));
    default: out_of_place(*e);
  }
}

bool reads_parameter(const Expr& e, Integer position) {
  return (e->op == Op::Parameter && e->number == position) ||
         std::any_of(e->args.begin(), e->args.end(), [&](const Expr& arg) { return reads_parameter(arg, position); });
}

// A threshold and its negation, with the count, which has the last name, on the left.
std::pair<std::string, std::string> comparisons(const Expr& threshold, const Strings& names) {
  const bool at_most = reads_parameter(threshold->args[0], std::ssize(names) - 1);
  const std::string left = source_of(threshold->args[at_most ? 0 : 1], names);
  const std::string right = source_of(threshold->args[at_most ? 1 : 0], names);
  return {left + (at_most ? " <= " : " >= ") + right, left + (at_most ? " > " : " < ") + right};
}

/// Conditions on a process `p` that each hold in some of the states of a phase.
class Traits {
 public:
  Traits(const CounterAbstraction& abstraction, const std::set<Local>& states, const std::string& p) : all_(states) {
    const std::vector<Declared>& variables = abstraction.claim().algorithm->variables;
    const auto add = [&](std::size_t slot, const Declared& variable, int lag) {
      std::string read = fmt::format("{}[{}]", variable.name, p);
      if (lag == at_start) read = fmt::format("initially({})", read);
      for (int k = 0; k < lag; ++k) read = fmt::format("previous({})", read);
      std::map<Integer, std::set<Local>> holders;
      for (const Local& state : states) holders[state.values[slot]].insert(state);
      const bool truth = variable.type == Type::Boolean;
      IntegerSet values;
      for (const auto& [value, those] : holders) {
        values.push_back(value);
        traits_.push_back({truth ? (value != 0 ? read : "not " + read) : fmt::format("{} == {}", read, value), those});
      }
      if (lag != 0 || (truth ? values.size() == 2 : variable.domain && variable.domain->set == values)) return;
      ranges_.push_back(values.size() == 1 ? traits_.back().text
                                           : fmt::format("{} in {{{}}}", read, fmt::join(values, ", ")));
    };
    for (std::size_t i = 0; i < variables.size() && !states.empty(); ++i) add(i, variables[i], 0);
    for (const auto& [echo, slot] : abstraction.setting().history) add(slot, variables[echo.first], echo.second);
    std::map<Integer, std::set<Local>> named;
    for (const Local& state : states) named[state.name].insert(state);
    Strings others;
    for (const auto& [name, those] : named) {
      if (name == 0) continue;
      traits_.push_back({fmt::format("{} == {}", p, name), those});
      others.push_back(fmt::format("{} != {}", p, name));
    }
    if (!others.empty()) traits_.push_back({fmt::format("{}", fmt::join(others, " and ")), named[0]});
  }

  /// For each variable that has fewer values than it is declared with, which they are.
  [[nodiscard]] const Strings& ranges() const { return ranges_; }

  /// Few conditions that together hold in exactly these states. Empty if there are none.
  [[nodiscard]] std::optional<Strings> of(const std::set<Local>& states) const {
    if (states == all_) return Strings();
    std::vector<const Trait*> common;
    for (const Trait& trait : traits_) {
      if (trait.states == states) return Strings{trait.text};
      if (std::includes(trait.states.begin(), trait.states.end(), states.begin(), states.end()))
        common.push_back(&trait);
    }
    const auto exact_without = [&](const Trait* left_out) {
      return std::all_of(all_.begin(), all_.end(), [&](const Local& state) {
        const auto refuses = [&](const Trait* trait) { return trait != left_out && !trait->states.contains(state); };
        return states.contains(state) || std::any_of(common.begin(), common.end(), refuses);
      });
    };
    if (!exact_without(nullptr)) return std::nullopt;
    for (auto i = std::ssize(common) - 1; i >= 0; --i) {
      if (exact_without(common[i])) common.erase(common.begin() + i);
    }
    Strings texts(common.size());
    std::transform(common.begin(), common.end(), texts.begin(), [](const Trait* trait) { return trait->text; });
    return texts;
  }

 private:
  struct Trait {
    std::string text;
    std::set<Local> states;
  };
  const std::set<Local>& all_;
  std::vector<Trait> traits_;
  Strings ranges_;
};

}  // namespace

PhaseText::PhaseText(const CounterAbstraction& abstraction, const std::set<Local>& states,
                     const std::vector<Atom>& atoms, const Strings& names) {
  if (names.size() != abstraction.setting().sizes.values.size()) throw InternalError("a parameter has no name");
  std::set<std::string> taken(names.begin(), names.end());
  for (const Declared& variable : abstraction.claim().algorithm->variables) taken.insert(variable.name);
  std::string p = "p";
  while (taken.contains(p)) p += 'p';
  const Traits traits(abstraction, states, p);
  if (!traits.ranges().empty()) values_ = fmt::format("(forall {} in all: {})", p, fmt::join(traits.ranges(), " and "));
  for (const Atom& atom : atoms) {
    std::pair<std::string, std::string> texts;
    if (const auto parts = traits.of(atom.states)) {
      const std::string test = parts->empty() ? "true" : fmt::format("{}", fmt::join(*parts, " and "));
      const std::string some = fmt::format("(exists {} in all: {})", p, test);
      Strings with_count = names;
      with_count.push_back(parts->empty() ? "n" : fmt::format("size({{{} in all where {}}})", p, test));
      texts = atom.threshold ? comparisons(atom.threshold, with_count) : std::pair(some, "not " + some);
    }
    literals_.insert(literals_.end(), {texts.first, texts.second});
  }
}

std::optional<std::size_t> PhaseText::length(const Exclusion& clause) const {
  const std::string& first = literals_[clause.first];
  const std::string& second = literals_[clause.second];
  if (first.empty() || second.empty()) return std::nullopt;
  return first.size() + (clause.first == clause.second ? 0 : second.size());
}

// Clauses with the same premise are written as one implication.
Strings PhaseText::conjuncts(const std::vector<Exclusion>& clauses) const {
  Strings all;
  if (!values_.empty()) all.push_back(values_);
  // The best premise is that some process is in a state, and the worst is that none is.
  const auto rank = [&](std::size_t i) {
    return literals_[i].starts_with("(exists") ? 0 : literals_[i].starts_with("not ") ? 2 : 1;
  };
  std::map<std::size_t, Strings> consequences;
  for (auto [premise, excluded] : clauses) {
    if (!length({premise, excluded})) continue;
    if (rank(excluded) < rank(premise)) std::swap(premise, excluded);
    (premise == excluded ? all : consequences[premise]).push_back(literals_[excluded ^ 1U]);
  }
  for (const auto& [premise, those] : consequences)
    all.push_back(fmt::format("({} implies {})", literals_[premise], fmt::join(those, " and ")));
  return all;
}

}  // namespace heardof::local_states
