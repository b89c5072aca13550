#include "encodings/counting/regions/constants.hpp"

#include <algorithm>

#include "encodings/counting/regions/shapes.hpp"

namespace heardof::regions {

bool is_all(const Expr& set, const Sizes& sizes) {
  if (set->op != Op::Range) return is_everyone(set, static_cast<int>(numeral_of(sizes.n()).value_or(0)));
  return same(set->args[0], number(1)) && same(set->args[1], parameter(0));
}

bool has_only_processes(const Expr& set, const Sizes& sizes) {
  const auto arg = [&](int i) { return has_only_processes(set->args[i], sizes); };
  switch (set->op) {
    case Op::Constant:
      return set->set.empty() || (set->set.front() >= 1 && set->set.back() <= numeral_of(sizes.n()).value_or(1));
    // A union that chooses anything else is refused where it binds the variable.
    case Op::Variable:
    case Op::Heard:
    case Op::HeardIn:
    case Op::HeardBy: return true;
    case Op::SetOf: return std::all_of(set->args.begin(), set->args.end(), [](auto& e) { return e->op == Op::Self; });
    case Op::Without:
    case Op::Filter: return arg(0);
    case Op::Intersect: return arg(0) || arg(1);
    case Op::Unite: return arg(0) && arg(1);
    case Op::If: return arg(1) && arg(2);
    default: return is_all(set, sizes);
  }
}

bool counts_lacking(const Expr& e, const Sizes& sizes) {
  if (e->op != Op::Sum || !over_the_past(e)) return false;
  const Expr heard = apply(Op::Heard, {variable(e->number)});
  const Expr n = numeral_of(sizes.n()) ? number(*numeral_of(sizes.n())) : parameter(0);
  const Expr& body = e->args[1];
  if (body->op != Op::Size) return same(body, apply(Op::Subtract, {n, apply(Op::Size, {heard})}));
  const Expr& set = body->args[0];
  return set->op == Op::Without && is_all(set->args[0], sizes) && same(set->args[1], heard);
}

z3::expr product_of(const z3::expr& a, const z3::expr& b, Location where) {
  if (!numeral_of(a) && !numeral_of(b)) throw Uncountable("a product of two unknowns", where);
  return folded(a * b);
}

// A few members are named, and so are a few processes that are missing. A long run of processes is a range.
Set set_of(const IntegerSet& members, Count& count, Location where) {
  constexpr Integer few = 4;
  constexpr int most_ranges = 3;
  Regions& regions = count.regions;
  const Integer n = numeral_of(count.sizes.n()).value_or(0);
  const auto size = static_cast<Integer>(members.size());
  if (size > 0 && members.front() >= 1 && members.back() <= n && n - size <= few && n - size < size) {
    Set made = regions.all();
    for (Integer k = 1; k <= n; ++k) {
      if (!std::binary_search(members.begin(), members.end(), k)) made = without(made, regions.only(count.numeral(k)));
    }
    return made;
  }
  Set made = regions.none();
  int ranges = 0;
  for (std::size_t first = 0, last = 0; first < members.size(); first = ++last) {
    while (last + 1 < members.size() && members[last + 1] == members[last] + 1) ++last;
    if (last - first < few || members[first] < 1 || members[last] > n) {
      for (std::size_t i = first; i <= last; ++i) made = either(made, regions.only(count.numeral(members[i])));
      continue;
    }
    if (++ranges > most_ranges) throw Uncountable("a set of this many ranges", where);
    const Set run =
        without(regions.up_to(count.numeral(members[last])), regions.up_to(count.numeral(members[first] - 1)));
    made = either(made, both(regions.all(), run));
  }
  return made;
}

}  // namespace heardof::regions
