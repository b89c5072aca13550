// Making sets and asking about them. tables.cpp gives the sizes their meaning.
#include "encodings/counting/regions/regions.hpp"

#include <algorithm>

namespace heardof::regions {

Regions::Regions(const Sizes& sizes)
    : sizes_(sizes), z3_(sizes.session.z3()), scopes_(1), all_(atom(Atom::Kind::All, 0)) {}

Set Regions::atom(Atom::Kind kind, std::size_t index) {
  Set made = fresh_boolean(sizes_.session, "set");
  atoms_.try_emplace(made.id(), made, Atom{kind, static_cast<int>(index)});
  return made;
}

z3::expr Regions::unknown(const std::string& role, bool boolean, int scope) {
  z3::expr made = boolean ? fresh_boolean(sizes_.session, role) : fresh_integer(sizes_.session, role);
  if (scope == 0) return made;
  scopes_[scope].unknowns.insert(made.id());
  hidden_.push_back(made);
  return made;
}

z3::expr Regions::integer(const std::string& role) { return unknown(role, false, scope_); }

bool Regions::is_hidden(const z3::expr& term) const {
  if (scope_ == 0) return false;
  const std::vector<z3::expr> unknowns = unknowns_in(term);
  return std::any_of(unknowns.begin(), unknowns.end(),
                     [&](const z3::expr& e) { return scopes_[scope_].unknowns.contains(e.id()); });
}

Set Regions::above(const Set& lower) {
  constexpr std::size_t most_sets = 600;
  if (z3::eq(lower, all_)) return all_;
  if (bases_.size() == most_sets) throw Uncountable("this many sets at once");
  bases_.push_back({atom(Atom::Kind::Base, bases_.size()), scope_, lower, std::nullopt});
  return bases_.back().set;
}

Set Regions::up_to(const z3::expr& bound) {
  if (is_hidden(bound)) throw Uncountable("a range of processes that depends on a choice of the right side");
  for (const Base& base : bases_) {
    if (base.bound && equal(*base.bound, bound).is_true()) return base.set;
  }
  bases_.push_back({atom(Atom::Kind::Base, bases_.size()), 0, none(), bound});
  return bases_.back().set;
}

int Regions::name(const z3::expr& number) {
  constexpr std::size_t most_named = 16;
  if (is_hidden(number)) throw Uncountable("a process whose number depends on a choice of the right side");
  for (std::size_t i = 0; i < named_.size(); ++i) {
    if (equal(named_[i].first, number).is_true()) return static_cast<int>(i);
  }
  if (named_.size() == most_named) throw Uncountable("this many named processes");
  named_.emplace_back(number, atom(Atom::Kind::Named, named_.size()));
  return static_cast<int>(named_.size()) - 1;
}

Set Regions::only(const z3::expr& number) {
  const int index = name(number);
  return named_[index].second;
}

Set Regions::given(const z3::expr& condition) {
  if (condition.is_true() || condition.is_false()) return condition;
  for (const auto& [known, set] : conditions_) {
    if (z3::eq(known, condition)) return set;
  }
  conditions_.emplace_back(condition, atom(Atom::Kind::Given, conditions_.size()));
  return conditions_.back().second;
}

std::set<int> Regions::support(const Set& set) const {
  std::set<int> bases;
  for (const z3::expr& part : unknowns_in(set)) {
    if (const Atom& found = atoms_.at(part.id()).second; found.kind == Atom::Kind::Base) bases.insert(found.index);
  }
  return bases;
}

int Regions::scope_of(const Set& set) const {
  for (const z3::expr& part : hiding() ? unknowns_in(set) : std::vector<z3::expr>()) {
    const Atom& found = atoms_.at(part.id()).second;
    if ((found.kind == Atom::Kind::Base && bases_[found.index].scope != 0) ||
        (found.kind == Atom::Kind::Given && is_hidden(conditions_[found.index].first)))
      return scope_;
  }
  return 0;
}

z3::expr Regions::size(const Set& set) {
  if (set.is_false()) return z3_.int_val(0);
  if (z3::eq(set, all_)) return sizes_.n();
  const std::pair key(set.id(), scope_of(set));
  if (!measures_.contains(key)) measures_.emplace(key, Measure{set, unknown("size", false, key.second), key.second});
  return measures_.at(key).size;
}

z3::expr Regions::has(const Set& set, const z3::expr& number) {
  return z3::eq(set, all_) ? is_process(number) : at_named(set, name(number));
}

z3::expr Regions::is_process(const z3::expr& number) const {
  return both(at_most(z3_.int_val(1), number), at_most(number, sizes_.n()));
}

z3::expr Regions::value(const Set& set, const Inside& inside) const {
  if (set.is_true() || set.is_false()) return set;
  if (set.is_not()) return negated(value(set.arg(0), inside));
  if (set.is_and() || set.is_or()) {
    z3::expr first = value(set.arg(0), inside);
    if (set.is_and() ? first.is_false() : first.is_true()) return first;
    return set.is_and() ? both(first, value(set.arg(1), inside)) : either(first, value(set.arg(1), inside));
  }
  const Atom& found = atoms_.at(set.id()).second;
  return found.kind == Atom::Kind::Given ? conditions_[found.index].first : inside(found);
}

z3::expr Regions::at_named(const Set& set, int named) {
  const z3::expr number = named_[named].first;
  return value(set, [&](const Atom& found) {
    if (found.kind == Atom::Kind::All) return is_process(number);
    if (found.kind == Atom::Kind::Named) return equal(number, named_[found.index].first);
    Base& base = bases_[found.index];
    if (base.bound) return at_most(number, *base.bound);
    if (!base.named.contains(named)) base.named.emplace(named, unknown("has", true, base.scope));
    return base.named.at(named);
  });
}

z3::expr Regions::at_unnamed(const Set& set, const std::function<bool(int)>& in_base) const {
  return value(set, [&](const Atom& found) {
    return z3_.bool_val(found.kind == Atom::Kind::All || (found.kind == Atom::Kind::Base && in_base(found.index)));
  });
}

z3::expr Regions::hide(const std::function<z3::expr()>& build) {
  const int scope = scope_ = static_cast<int>(scopes_.size());
  scopes_.emplace_back();
  std::optional<z3::expr> body;
  try {
    body = build();
  } catch (...) {
    scope_ = 0;
    throw;
  }
  const bool plain = !is_hidden(*body);
  scope_ = 0;
  if (plain) return *body;
  scopes_[scope].parts.push_back(*body);
  return *(scopes_[scope].flag = unknown("holds", true, 0));
}

}  // namespace heardof::regions
