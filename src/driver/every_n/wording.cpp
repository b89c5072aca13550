#include "driver/every_n/wording.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "language/elaborate.hpp"
#include "language/parser.hpp"

namespace heardof {
namespace {

Expr renumbered(const Expr& e, const std::vector<Integer>& positions) {
  if (e->op == Op::Parameter) return parameter(positions.at(e->number));
  std::vector<Expr> args = e->args;
  for (Expr& arg : args) arg = renumbered(arg, positions);
  return with_args(e, std::move(args));
}

}  // namespace

// The position of a value, and for a quotient or a remainder one past them all.
std::size_t Wording::rank(const z3::expr& atom) const {
  const auto is_it = [&](const z3::expr& value) { return z3::eq(value, atom); };
  return std::find_if(sizes_.values.begin(), sizes_.values.end(), is_it) - sizes_.values.begin();
}

std::string Wording::multiple(const z3::expr& atom, std::int64_t factor) const {
  if (atom.is_const()) return (factor == 1 ? "" : fmt::format("{} * ", factor)) + names_.at(rank(atom));
  const LinearSum dividend = sum_of(atom.arg(0));
  const bool plain =
      dividend.constant == 0 && dividend.summands.size() == 1 && dividend.summands.begin()->second.factor > 0;
  const std::string text = fmt::format("{} {} {}", plain ? number(dividend) : "(" + number(dividend) + ")",
                                       atom.decl().decl_kind() == Z3_OP_MOD ? '%' : '/', *numeral_of(atom.arg(1)));
  return factor == 1 ? text : fmt::format("{} * ({})", factor, text);
}

std::string Wording::number(const LinearSum& sum) const {
  std::vector<const LinearSum::Summand*> summands;
  for (const auto& entry : sum.summands) summands.push_back(&entry.second);
  std::stable_sort(summands.begin(), summands.end(), [&](const auto* a, const auto* b) {
    return std::pair(a->factor < 0, rank(a->atom)) < std::pair(b->factor < 0, rank(b->atom));
  });
  const bool constant_first = summands.empty() || summands.front()->factor < 0;
  std::string text = !constant_first    ? ""
                     : sum.constant < 0 ? fmt::format("0 - {}", -sum.constant)
                                        : std::to_string(sum.constant);
  for (const auto* summand : summands)
    text += (text.empty()          ? ""
             : summand->factor < 0 ? " - "
                                   : " + ") +
            multiple(summand->atom, std::abs(summand->factor));
  if (constant_first || sum.constant == 0) return text;
  return fmt::format("{} {} {}", text, sum.constant < 0 ? '-' : '+', std::abs(sum.constant));
}

// The last parameter, unless that leaves a side that starts with a minus.
const LinearSum::Summand& Wording::subject(const LinearSum& sum) const {
  const auto merit = [&](const LinearSum::Summand& one) {
    const bool opposed = std::any_of(sum.summands.begin(), sum.summands.end(),
                                     [&](const auto& entry) { return (entry.second.factor < 0) != (one.factor < 0); });
    return std::tuple(opposed, one.atom.is_const(), rank(one.atom));
  };
  return std::max_element(sum.summands.begin(), sum.summands.end(),
                          [&](const auto& a, const auto& b) { return merit(a.second) < merit(b.second); })
      ->second;
}

std::string Wording::inequality(const LinearSum& sum) const {
  const LinearSum::Summand& left = subject(sum);
  const bool upper = left.factor > 0;
  const LinearSum oriented = sum.times(upper ? 1 : -1);
  const auto positive = [](const auto& entry) { return entry.second.factor > 0; };
  // As in `F + G <= 3`.
  const bool together = std::all_of(oriented.summands.begin(), oriented.summands.end(), positive);
  const LinearSum side =
      together ? oriented.plus(-oriented.constant) : LinearSum::of_atom(left.atom).times(std::abs(left.factor));
  const LinearSum bound = oriented.times(-1).add(side);
  const bool never_negative = left.atom.is_const() || left.atom.decl().decl_kind() == Z3_OP_MOD;
  if (upper && sum.summands.size() == 1 && sum.constant == 0 && never_negative) return number(side) + " == 0";
  if (!together && bound.constant == (upper ? -1 : 1))
    return number(side) + (upper ? " < " : " > ") + number(bound.plus(-bound.constant));
  return number(side) + (upper ? " <= " : " >= ") + number(bound);
}

std::string Wording::equation(const LinearSum& sum, bool equal) const {
  const LinearSum::Summand& left = subject(sum);
  const LinearSum side = LinearSum::of_atom(left.atom).times(std::abs(left.factor));
  return number(side) + (equal ? " == " : " != ") + number(sum.times(left.factor > 0 ? -1 : 1).add(side));
}

Expr Wording::parsed(const std::string& condition) const {
  std::string text;
  for (std::size_t i = 1; i < names_.size(); ++i) text += fmt::format("parameter {}\n", names_[i]);
  text += fmt::format("assume {}\ncheck total <= total\n", condition);
  try {
    const Elaborated elaborated = elaborate(parse({decode("condition", text)}), {all_processes, 1, {}});
    const Family& family = std::get<Family>(elaborated.checks.front().content);
    std::vector<Integer> positions;
    for (const std::string& name : family.names)
      positions.push_back(std::find(names_.begin(), names_.end(), name) - names_.begin());
    return renumbered(family.assumption, positions);
  } catch (const InputError& error) {
    throw GaveUp(fmt::format("the answer, {}, cannot be read back: {}", condition, error.what()));
  }
}

}  // namespace heardof
