// Model-based projection: a formula without the hidden unknowns that implies that they have values. The model picks
// inequalities that imply the formula. Then each hidden unknown is replaced by a term: one that it equals, or the bound
// that is nearest in the model, or at worst its value. Any replacement is a witness, so the result implies that there
// is one; the model only sees to it that the result is not empty. Where all else fails, the "dark shadow" of the Omega
// test (Pugh, 1991) asks for bounds so far apart that an integer must lie between them.
#include "solver/projection.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>
#include <vector>

#include "solver/arithmetic.hpp"
#include "solver/linear_sum.hpp"

namespace heardof {
namespace {

class Projection {
 public:
  Projection(const z3::model& model, const std::function<bool(const z3::expr&)>& hidden, bool into_atoms)
      : z3_(model.ctx()), model_(model), hidden_(hidden), into_atoms_(into_atoms), kept_(z3_) {}

  z3::expr run(const z3::expr& formula) {
    justify(formula);
    while (!unknowns_.empty()) {
      const std::size_t before = unknowns_.size();
      std::erase_if(unknowns_, [&](unsigned id) { return by_equation(id); });
      std::erase_if(unknowns_, [&](unsigned id) { return by_equation(id) || by_bound(id); });
      if (unknowns_.size() == before) by_force(unknowns_.extract(std::prev(unknowns_.end())).value());
    }
    std::set<unsigned> seen;
    for (const Fact& fact : facts_) {
      if (fact.sum.summands.empty()) continue;
      const z3::expr atom = fact.equation ? fact.sum.term(z3_) == 0 : fact.sum.tightened().term(z3_) <= 0;
      if (seen.insert(atom.id()).second) kept_.push_back(atom);
    }
    return z3::mk_and(kept_);
  }

 private:
  /// The sum is at most 0, or is 0.
  struct Fact {
    LinearSum sum;
    bool equation = false;
  };

  bool hides(const z3::expr& e) {
    if (const auto known = hides_.find(e.id()); known != hides_.end()) return known->second;
    bool found = e.is_const() && e.decl().decl_kind() == Z3_OP_UNINTERPRETED && hidden_(e);
    for (unsigned i = 0; i < e.num_args() && !found; ++i) found = hides(e.arg(i));
    return hides_[e.id()] = found;
  }

  std::int64_t value_of(const LinearSum& sum) {
    LinearSum total{{}, sum.constant};
    for (const auto& [id, summand] : sum.summands) {
      const auto [known, fresh] = values_.try_emplace(id, LinearSum::Summand{summand.atom, 0});
      if (fresh) known->second.factor = value_in(model_, summand.atom);
      total.add({{}, known->second.factor}, summand.factor);
    }
    return total.constant;
  }

  // Collects what gives a formula the value that it has in the model.
  void justify(const z3::expr& e) {
    if (e.is_true() || e.is_false() || !justified_.insert(e.id()).second) return;
    if (e.is_not()) return justify(e.arg(0));
    const bool value = holds_in(model_, e);
    if (!hides(e) && (!into_atoms_ || e.is_const())) return kept_.push_back(value ? e : !e);
    if (e.is_const()) return;
    if (e.is_ite()) {
      justify(e.arg(0));
      return justify(e.arg(holds_in(model_, e.arg(0)) ? 1 : 2));
    }
    if (!e.arg(0).is_bool()) return compare(e, value);
    if (const auto decisive = decisive_part(e, value)) return justify(*decisive);
    for (unsigned i = 0; i < e.num_args(); ++i) justify(e.arg(i));
  }

  std::optional<z3::expr> decisive_part(const z3::expr& e, bool value) {
    if (e.is_implies() && value) return e.arg(holds_in(model_, e.arg(0)) ? 1 : 0);
    if (value ? !e.is_or() : !e.is_and()) return std::nullopt;
    std::optional<z3::expr> found;
    for (unsigned i = 0; i < e.num_args(); ++i) {
      const bool better = !found || (hides(*found) && !hides(e.arg(i)));
      if (better && holds_in(model_, e.arg(i)) == value) found = e.arg(i);
    }
    return found;
  }

  void compare(const z3::expr& e, bool value) {
    if (e.num_args() != 2) throw GaveUp("a formula has an operation that cannot be projected");
    const LinearSum difference = read(e.arg(0)).add(read(e.arg(1)), -1);
    const LinearSum opposite = difference.times(-1);
    switch (e.decl().decl_kind()) {
      case Z3_OP_LE: return facts_.push_back({value ? difference : opposite.plus(1)});
      case Z3_OP_GE: return facts_.push_back({value ? opposite : difference.plus(1)});
      case Z3_OP_LT: return facts_.push_back({value ? difference.plus(1) : opposite});
      case Z3_OP_GT: return facts_.push_back({value ? opposite.plus(1) : difference});
      case Z3_OP_EQ:
      case Z3_OP_DISTINCT: break;
      default: throw GaveUp("a formula has an operation that cannot be projected");
    }
    const std::int64_t gap = value_of(difference);
    facts_.push_back({gap == 0 ? difference : (gap < 0 ? difference : opposite).plus(1), gap == 0});
  }

  LinearSum read(const z3::expr& term) {
    return sum_of(term, [&](const z3::expr& e) {
      if (!hides(e) && (!into_atoms_ || e.is_const())) return LinearSum::of_atom(e);
      if (e.is_const()) {
        unknowns_.insert(e.id());
        return LinearSum::of_atom(e);
      }
      if (!e.is_ite()) return divided(e);
      justify(e.arg(0));
      return read(e.arg(holds_in(model_, e.arg(0)) ? 1 : 2));
    });
  }

  // A quotient of something hidden is one more unknown.
  LinearSum divided(const z3::expr& e) {
    const Z3_decl_kind kind = e.decl().decl_kind();
    const auto divisor = kind == Z3_OP_IDIV || kind == Z3_OP_MOD ? numeral_of(e.arg(1).simplify()) : std::nullopt;
    if (!divisor || *divisor <= 0) throw GaveUp("a formula has an operation that cannot be projected");
    const LinearSum dividend = read(e.arg(0));
    const z3::expr whole = dividend.term(z3_) / z3_.int_val(*divisor);
    LinearSum quotient = LinearSum::of_atom(whole);
    LinearSum rest = quotient.times(-*divisor).add(dividend);
    const auto unknown = [&](const auto& entry) { return unknowns_.contains(entry.first); };
    if (std::any_of(dividend.summands.begin(), dividend.summands.end(), unknown)) {
      unknowns_.insert(whole.id());
      value_of(quotient);
      facts_.push_back({rest.times(-1)});
      facts_.push_back({rest.plus(1 - *divisor)});
    }
    return kind == Z3_OP_IDIV ? quotient : rest;
  }

  // Solves `zero`, in which the unknown has the factor 1 or -1, for it.
  void replace(unsigned id, const LinearSum& zero) {
    const LinearSum unit = zero.times(zero.factor_of(id));
    for (Fact& fact : facts_) {
      if (const std::int64_t factor = fact.sum.factor_of(id); factor != 0) {
        fact.sum.add(unit, -factor);
        if (!fact.equation) fact.sum = fact.sum.tightened();
      }
    }
    std::erase_if(facts_, [](const Fact& fact) { return fact.sum.summands.empty(); });
  }

  bool by_equation(unsigned id) {
    const auto found = std::find_if(facts_.begin(), facts_.end(), [&](const Fact& fact) {
      return fact.equation && std::abs(fact.sum.factor_of(id)) == 1;
    });
    if (found == facts_.end()) return false;
    replace(id, found->sum);
    return true;
  }

  // The lower bounds for the sign -1, and the upper ones for 1.
  [[nodiscard]] std::vector<LinearSum> bounds_on(unsigned id, int sign) const {
    std::vector<LinearSum> bounds;
    for (const Fact& fact : facts_) {
      const std::int64_t factor = fact.sum.factor_of(id) * sign;
      if (factor > 0 || (factor < 0 && fact.equation))
        bounds.push_back(fact.sum.times(factor > 0 ? 1 : -1).tightened());
    }
    return bounds;
  }

  void forget(unsigned id) {
    std::erase_if(facts_, [&](const Fact& fact) { return fact.sum.factor_of(id) != 0; });
  }

  bool by_bound(unsigned id) {
    std::optional<std::vector<LinearSum>> best;
    for (const int sign : {-1, 1}) {
      std::vector<LinearSum> bounds = bounds_on(id, sign);
      const auto unit = [&](const LinearSum& bound) { return bound.factor_of(id) == sign; };
      if (std::all_of(bounds.begin(), bounds.end(), unit) && (!best || bounds.size() < best->size()))
        best = std::move(bounds);
    }
    if (!best) return false;
    const auto looser = [&](const LinearSum& a, const LinearSum& b) { return value_of(a) < value_of(b); };
    if (best->empty()) forget(id);
    if (!best->empty()) replace(id, *std::max_element(best->begin(), best->end(), looser));
    return true;
  }

  void by_force(unsigned id) {
    const std::vector<LinearSum> lower = bounds_on(id, -1);
    const z3::expr unknown = lower.front().summands.at(id).atom;
    const auto alone = [&](const LinearSum& bound) {
      return std::none_of(bound.summands.begin(), bound.summands.end(),
                          [&](const auto& entry) { return unknowns_.contains(entry.first); });
    };
    if (std::all_of(lower.begin(), lower.end(), alone)) {
      std::optional<LinearSum> greatest;
      for (const LinearSum& bound : lower) {
        const std::int64_t factor = -bound.factor_of(id);
        const LinearSum rest = LinearSum::of_atom(unknown).times(factor).add(bound).plus(factor - 1);
        const LinearSum least = factor == 1 ? rest : LinearSum::of_atom(rest.term(z3_) / z3_.int_val(factor));
        if (!greatest || value_of(least) > value_of(*greatest)) greatest = least;
      }
      return replace(id, greatest->add(LinearSum::of_atom(unknown), -1));
    }
    std::vector<Fact> shadow;
    for (const LinearSum& low : lower) {
      for (const LinearSum& high : bounds_on(id, 1)) {
        const std::int64_t a = -low.factor_of(id);
        const std::int64_t b = high.factor_of(id);
        shadow.push_back({low.times(b).add(high, a).add({{}, a - 1}, b - 1).tightened()});
      }
    }
    if (std::any_of(shadow.begin(), shadow.end(), [&](const Fact& fact) { return value_of(fact.sum) > 0; }))
      return replace(id, LinearSum::of_atom(unknown).plus(-value_of(LinearSum::of_atom(unknown))));
    forget(id);
    facts_.insert(facts_.end(), shadow.begin(), shadow.end());
  }

  z3::context& z3_;
  const z3::model& model_;
  const std::function<bool(const z3::expr&)>& hidden_;
  bool into_atoms_;
  std::unordered_map<unsigned, bool> hides_;
  /// Each atom with its value. Holding the atom keeps its id from being used again.
  std::map<unsigned, LinearSum::Summand> values_;
  std::set<unsigned> justified_;
  std::set<unsigned> unknowns_;
  std::vector<Fact> facts_;
  z3::expr_vector kept_;
};

}  // namespace

z3::expr project(const z3::expr& formula, const z3::model& model, const std::function<bool(const z3::expr&)>& hidden,
                 bool into_atoms) {
  z3::expr result = Projection(model, hidden, into_atoms).run(formula);
  if (!holds_in(model, result)) throw InternalError("a projection leaves out the model that it started from");
  return result;
}

}  // namespace heardof
