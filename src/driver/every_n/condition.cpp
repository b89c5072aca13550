// Quantifier elimination by model-based projection. The shadow of a formula is its projection onto n and the
// parameters, and is covered by projecting one model after another. That leaves many needless inequalities, so it is
// covered again: the inequalities that are true at a point not yet covered are dropped one by one while the rest still
// imply the shadow. This is done for the shadow and for its complement, in two orders, and the shortest text wins.
#include "driver/every_n/condition.hpp"

#include <algorithm>

#include "solver/projection.hpp"

namespace heardof {
namespace {

// The same inequality as a person would write it: without a quotient, or else with a remainder.
LinearSum plainer(const LinearSum& sum) {
  const auto is_quotient = [](const auto& entry) { return entry.second.atom.decl().decl_kind() == Z3_OP_IDIV; };
  for (const auto& entry : sum.summands) {
    if (!is_quotient(entry)) continue;
    const auto& [atom, factor] = entry.second;
    const std::int64_t divisor = *numeral_of(atom.arg(1));
    const LinearSum dividend = sum_of(atom.arg(0));
    const LinearSum rest = LinearSum::of_atom(atom).times(-factor).add(sum);
    if (std::abs(factor) == 1 && std::count_if(sum.summands.begin(), sum.summands.end(), is_quotient) == 1)
      return plainer(rest.times(divisor).add(dividend, factor).plus(factor > 0 ? 1 - divisor : 0).tightened());
    if (factor % divisor != 0) continue;
    LinearSum other = LinearSum::of_atom(z3::mod(atom.arg(0), atom.arg(1))).times(-factor / divisor);
    if (other.add(dividend, factor / divisor).add(rest).summands.size() < sum.summands.size()) return plainer(other);
  }
  return sum.tightened();
}

LinearSum opposite(const LinearSum& bound) { return bound.times(-1).plus(1); }

class Cover {
 public:
  Cover(const Shadow& shadow, const Sizes& sizes, const Wording& wording)
      : z3_(sizes.session.z3()), wording_(wording), solver_(sizes.session, "a short condition") {
    solver_.require(*sizes.assumed);
    std::map<std::string, LinearSum> known;
    for (const LinearSum& bound : shadow.bounds) {
      const LinearSum plain = plainer(bound);
      if (plain.summands.empty()) continue;
      for (const LinearSum& sum : {plain, opposite(plain)}) known.emplace(wording.inequality(sum), sum);
    }
    for (const auto& [text, sum] : known) literals_.push_back({sum, sum.term(z3_) <= 0, text.size()});
    std::stable_sort(literals_.begin(), literals_.end(), [](auto& a, auto& b) { return a.length > b.length; });
  }

  /// Of `target`, or if `negated` of everything else.
  std::string text(const z3::expr& target, bool negated, bool longest_first) {
    const std::vector<Cube> cubes = cover(target, longest_first);
    if (cubes.empty() || cubes.front().empty()) return cubes.empty() == negated ? "true" : "false";
    std::string text;
    for (const Cube& cube : cubes) {
      const std::vector<std::string> parts = parts_of(cube, negated);
      std::string own;
      for (const std::string& part : parts) own += (own.empty() ? "" : negated ? " or " : " and ") + part;
      if (parts.size() > 1 && cubes.size() > 1) own = "(" + own + ")";
      text += (text.empty() ? "" : negated ? " and " : " or ") + own;
    }
    return text;
  }

 private:
  struct Literal {
    LinearSum sum;
    z3::expr formula;
    std::size_t length = 0;
  };
  using Cube = std::vector<const Literal*>;

  [[nodiscard]] z3::expr all_of(const Cube& cube) const {
    z3::expr all = z3_.bool_val(true);
    for (const Literal* literal : cube) all = all && literal->formula;
    return all;
  }
  [[nodiscard]] z3::expr any_of(const std::vector<Cube>& cubes) const {
    z3::expr any = z3_.bool_val(false);
    for (const Cube& cube : cubes) any = any || all_of(cube);
    return any;
  }

  // Drops the items that are not needed, from the first on.
  template <class Item, class Enough>
  static void thin_out(std::vector<Item>& items, const Enough& enough) {
    for (std::size_t i = 0; i < items.size();) {
      std::vector<Item> fewer = items;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
      if (enough(fewer)) {
        items = std::move(fewer);
      } else {
        ++i;
      }
    }
  }

  std::vector<Cube> cover(const z3::expr& target, bool longest_first) {
    const auto inside = [&](const Cube& cube) { return !solver_.solve(all_of(cube) && !target); };
    std::vector<Cube> cubes;
    while (const auto model = solver_.solve(target && !any_of(cubes))) {
      Cube cube;
      for (const Literal& literal : literals_) {
        if (holds_in(*model, literal.formula)) cube.push_back(&literal);
      }
      if (!longest_first) std::reverse(cube.begin(), cube.end());
      const auto alone = std::find_if(cube.rbegin(), cube.rend(), [&](const Literal* one) { return inside({one}); });
      if (alone != cube.rend()) cube = {*alone};
      thin_out(cube, inside);
      std::sort(cube.begin(), cube.end(), std::greater<>());
      cubes.push_back(std::move(cube));
    }
    thin_out(cubes, [&](const std::vector<Cube>& fewer) { return !solver_.solve(target && !any_of(fewer)); });
    return cubes;
  }

  // Two inequalities that face each other are an equation.
  [[nodiscard]] std::vector<std::string> parts_of(Cube cube, bool negated) const {
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < cube.size(); ++i) {
      const LinearSum& sum = cube[i]->sum;
      const auto facing = std::find_if(cube.begin(), cube.end(), [&](const Literal* other) {
        const LinearSum both = other->sum.times(1).add(sum);
        return both.summands.empty() && both.constant == 0;
      });
      parts.push_back(facing != cube.end() ? wording_.equation(sum, !negated)
                                           : wording_.inequality(negated ? opposite(sum) : sum));
      if (facing != cube.end()) cube.erase(facing);
    }
    return parts;
  }

  z3::context& z3_;
  const Wording& wording_;
  Arithmetic solver_;
  std::vector<Literal> literals_;
};

}  // namespace

Shadow shadow_of(const z3::expr& formula, const Sizes& sizes) {
  constexpr int most_pieces = 200;
  const auto hidden = [&](const z3::expr& unknown) {
    return std::none_of(sizes.values.begin(), sizes.values.end(), [&](auto& value) { return z3::eq(value, unknown); });
  };
  Arithmetic solver(sizes.session, "the instances that fail");
  solver.require(*sizes.assumed && formula);
  Shadow shadow{sizes.session.z3().bool_val(false), {}};
  for (int pieces = 0; const auto model = solver.solve(); ++pieces) {
    if (pieces == most_pieces) throw GaveUp("the instances that fail have no short description");
    const z3::expr piece = project(formula, *model, hidden, true);
    for (unsigned i = 0; i < piece.num_args(); ++i) {
      shadow.bounds.push_back(sum_of(piece.arg(i).arg(0)));
      if (piece.arg(i).is_eq()) shadow.bounds.push_back(shadow.bounds.back().times(-1));
    }
    shadow.formula = shadow.formula || piece;
    solver.require(!piece);
  }
  return shadow;
}

std::string condition_outside(const Shadow& shadow, const Sizes& sizes, const Wording& wording) {
  Cover cover(shadow, sizes, wording);
  std::string best;
  for (const bool longest_first : {true, false}) {
    for (const bool negated : {true, false}) {
      std::string text = cover.text(negated ? shadow.formula : !shadow.formula, negated, longest_first);
      if (best.empty() || text.size() < best.size()) best = std::move(text);
    }
  }
  return best;
}

}  // namespace heardof
