// The sets of a condition, as one literal for each possible member.
#include <fmt/format.h>

#include "encodings/expressions/translator.hpp"
#include "terms/evaluate.hpp"

namespace heardof::conditions {

SymbolicSet Translator::set(const Expr& expr) {
  const ExprNode& e = *expr;
  SymbolicSet members;
  switch (e.op) {
    case Op::Constant:
      for (const Integer x : e.set) members.emplace_back(x, yes);
      return members;
    case Op::Variable: return scene_->sets->at(e.number);
    case Op::Range: return range(e);
    case Op::Previous:
    case Op::Initially: return earlier(e, [&] { return set(e.args[0]); });
    case Op::Heard:
      for (const auto& [i, on] : cases_of(e.args[0])) unite(members, heard(i), on);
      return members;
    case Op::HeardIn:
      for (const auto& [i, on] : set(e.args[0])) unite(members, heard(i), on);
      return members;
    case Op::If: branches(e, [&](const Expr& value, Lit on) { unite(members, set(value), on); }); return members;
    case Op::Filter:
      each(e, [&](Lit on) {
        const Lit kept = c_.both(on, guarded(on, [&] { return truth(e.args[1]); }));
        if (kept != no) members.emplace_back(variables_.at(e.number), kept);
        return true;
      });
      return members;
    case Op::HeardBy:
      indexed(e, scene_->n,
              [&](Integer p, Lit on) { unite(members, senders(scene_->heard_by(Process::numbered(p))), on); });
      return members;
    case Op::Index:
      indexed(e, std::ssize(e.args) - 1, [&](Integer i, Lit on) { unite(members, set(e.args[i]), on); });
      return members;
    case Op::SetOf:
      for (const Expr& arg : e.args) {
        const Cases values = cases_of(arg);
        unite(members, {values.begin(), values.end()}, yes);
      }
      return members;
    case Op::Intersect:
    case Op::Unite:
    case Op::Without: break;
    default: out_of_place(e);
  }
  members = set(e.args[0]);
  const SymbolicSet other = set(e.args[1]);
  if (e.op == Op::Unite) {
    unite(members, other, yes);
  } else {
    for (auto& [x, on] : members) on = c_.both(on, lookup(other, x).flipped(e.op == Op::Without));
  }
  return members;
}

Lit Translator::lookup(const SymbolicSet& set, Integer x) {
  const auto found = std::lower_bound(set.begin(), set.end(), std::pair(x, no));
  return found != set.end() && found->first == x ? found->second : no;
}

Lit Translator::within(const SymbolicSet& a, const SymbolicSet& b) {
  Lits parts;
  for (const auto& [x, on] : a) parts.push_back(c_.implies(on, lookup(b, x)));
  return c_.all(std::move(parts));
}

Lit Translator::member(const ExprNode& e) {
  const ExprNode& domain = *e.args[1];
  if (domain.op == Op::Range) {
    const Linear x = number(e.args[0]);
    const Lit above = ordered(number(domain.args[0]), x, e);
    return c_.both(above, guarded(above, [&] { return ordered(x, number(domain.args[1]), e); }));
  }
  const SymbolicSet members = set(e.args[1]);
  Lits options;
  for (const auto& [value, on] : cases_of(e.args[0])) options.push_back(c_.both(on, lookup(members, value)));
  return c_.any(std::move(options));
}

SymbolicSet Translator::senders(const Lits& row) {
  SymbolicSet members;
  members.reserve(row.size());
  for (const Process k : processes(static_cast<int>(row.size()))) {
    if (row[k.index()] != no) members.emplace_back(k.number(), row[k.index()]);
  }
  return members;
}

SymbolicSet Translator::heard(Integer round) const {
  if (round > scene_->round + limits::lookahead) return {};
  return senders(round < 1 ? Lits(scene_->n, yes) : scene_->heard(static_cast<Round>(round)));
}

void Translator::unite(SymbolicSet& into, const SymbolicSet& more, Lit on) {
  if (into.empty() && on == yes) {
    into = more;
    return;
  }
  Cases merged(into.begin(), into.end());
  for (const auto& [x, also] : more) merged[x] = c_.either(merged[x], c_.both(on, also));
  into.assign(merged.begin(), merged.end());
}

SymbolicSet Translator::range(const ExprNode& e) {
  const std::array ends{number(e.args[0]), number(e.args[1])};
  Integer low = ends[0].constant;
  Integer high = ends[1].constant;
  for (const Weighted& term : ends[0].terms) low += std::min<Integer>(term.weight, 0);
  for (const Weighted& term : ends[1].terms) high += std::max<Integer>(term.weight, 0);
  SymbolicSet members;
  if (high < low) return members;
  if (arithmetic(Op::Subtract, high, low).value_or(limits::set_size) >= limits::set_size) {
    throw InputError(Code::Limit, fmt::format("this range is past the limit of {} members", limits::set_size), e.where);
  }
  for (Integer i = 0; i <= high - low; ++i) {
    const Linear x{low + i, {}};
    members.emplace_back(x.constant, c_.both(ordered(ends[0], x, e), ordered(x, ends[1], e)));
  }
  return members;
}

}  // namespace heardof::conditions
