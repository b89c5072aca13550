// Compositional proof rules. The four operations (union, `*`, `~>` and `^omega`) are monotone, and projection onto one
// process commutes with them. So `A op B` lies within `C op D` when A lies within C and B within D; for a predicate and
// a conservative strategy that is the composition of validity. A succession holds both its parts, and a repetition is
// closed under succession. A piece is never longer than the whole, so the rules hold bound by bound. They are sound and
// incomplete. Only those that add up faults read n, so the others apply to a Family too.
#include "simplify/composition.hpp"

#include <map>

#include "analysis/predicate_symmetries.hpp"
#include "analysis/total_collection.hpp"
#include "simplify/envelope.hpp"

namespace heardof {
namespace {

bool repeats(const Term& t) { return t->form == Form::Repetition || t->form == Form::EachRound; }
bool minimal(const Term& t) { return t->form == Form::MinimalConservative || t->form == Form::MinimalOblivious; }

// Moves minimal_conservative inside one operation. See `commutes` in rewrite.cpp.
Term unfolded(const Term& t) {
  if (t->form != Form::MinimalConservative || !receiver_blind(t)) return t;
  const Term& p = t->body();
  if (p->parts.empty() ||
      !(repeats(p) || p->form == Form::Union || p->form == Form::Combination || p->form == Form::Succession)) {
    return t;
  }
  std::vector<Term> parts;
  for (const Term& part : p->parts) parts.push_back(compose(Form::MinimalConservative, {part}));
  return compose(repeats(p) ? Form::Repetition : p->form, std::move(parts));
}

std::vector<Term> factors(const Term& t) { return t->form == Form::Combination ? t->parts : std::vector{t}; }

// crash(F) and loss(F) as F factors each. With F = 0 the predicate is no factor at all, but its strategy stays one: it
// accepts any future, so it can erase the future messages of the others.
std::vector<Term> single_faults(const std::vector<Term>& terms) {
  std::vector<Term> singles;
  for (const Term& t : terms) {
    const Term& p = t->form == Form::MinimalConservative ? t->body() : t;
    if ((p->form != Form::Crash && p->form != Form::Loss) || p->amount || p->count > limits::power ||
        (p != t && p->count == 0)) {
      singles.push_back(t);
      continue;
    }
    const Term one = p->form == Form::Loss ? loss(1) : crash(1, p->expr, p->onward);
    singles.insert(singles.end(), std::max<Integer>(p->count, 0), p == t ? one : compose(t->form, {one}));
  }
  return singles;
}

// Factors whose combination holds a succession or repetition of combinations: let them all switch at the same cuts.
std::vector<Term> distributed(const Term& t) {
  std::vector<std::vector<Term>> pieces;
  std::size_t count = 0;
  for (const Term& part : t->parts) count = std::max(count, pieces.emplace_back(single_faults(factors(part))).size());
  std::vector<Term> all;
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<Term> parts;
    parts.reserve(pieces.size());
    for (const std::vector<Term>& piece : pieces) parts.push_back(i < piece.size() ? piece[i] : total());
    const Term factor = compose(repeats(t) ? Form::Repetition : t->form, std::move(parts));
    all.push_back(!all.empty() && same(all.back(), factor) ? all.back() : factor);
  }
  return all;
}

bool atoms_within(const Term& a, const Term& b, const ConditionOracle& oracle) {
  if (const auto k = threshold_of(a), l = threshold_of(b); k && l) return *k >= *l;
  if (a->form != b->form || (a->form != Form::Loss && a->form != Form::Crash)) return false;
  if (oracle ? !oracle(apply(Op::AtMost, {amount_of(a), amount_of(b)})) : a->count > b->count) return false;
  if (a->form == Form::Loss) return true;
  if (!b->expr->constant()) return false;
  if (!a->expr->constant()) return b->onward && b->expr->number == 1;
  return b->onward ? b->expr->number <= a->expr->number : !a->onward && a->expr->number == b->expr->number;
}

class Prover {
 public:
  Prover(int n, const Decider& decider, const ConditionOracle& oracle) : n_(n), decider_(decider), oracle_(oracle) {}

  bool by_rules(const Term& a, const Term& b) {
    if (same(a, b) || atoms_within(a, b, oracle_)) return true;
    if (!oracle_ && b->form == Form::Loss && loses_at_most(a, b->count, n_)) return true;
    // Crashes that start afresh in each round allow any graph that lacks so few senders.
    if (!oracle_ && !b->strategy() && repeats(b) && b->body()->form == Form::Crash && timeless(b->body(), n_) &&
        silences_at_most(a, b->body()->count, n_))
      return true;
    if (a->total() && contains_total(minimal(b) ? b->body() : b, n_, oracle_)) return true;
    // A minimal strategy accepts what its predicate delivers, and grows with it. That takes all rounds of the
    // predicate.
    if (minimal(b) && (!a->strategy() || a->form == b->form || a->form == Form::MinimalConservative)) {
      const Term& delivered = a->strategy() ? a->body() : a;
      if (oracle_ ? within(delivered, b->body()) : follows(delivered, b->body(), n_)) return true;
    }
    // These grow with their one part. The powers 0 are `total` and the strategy that waits for all.
    if (oracle_ && a->form == b->form && (a->form == Form::Power || a->form == Form::OnTotalPast))
      return same(a->amount, b->amount) && within(a->body(), b->body());
    if (b->form == Form::HeardOf) return into_heard_of(a, b);
    return by_operations(unfolded(a), unfolded(b));
  }

 private:
  bool within(const Term& a, const Term& b) {
    const auto [entry, fresh] = known_.try_emplace({a, b}, false);
    if (fresh && --steps_ >= 0)
      entry->second =
          by_rules(a, b) || (decider_ && (a->variables | b->variables) == 0 && --decisions_ >= 0 && decider_(a, b));
    return entry->second;
  }

  // More accepted states and more collections give more executions. And a valid strategy without look-ahead can have
  // every message on time.
  bool into_heard_of(const Term& a, const Term& b) {
    if (a->form != Form::HeardOf) return b->body()->lookahead == 0 && within(a, b->parts[1]);
    return within(a->parts[1], b->parts[1]) && within(a->body(), b->body());
  }

  bool by_operations(const Term& a, const Term& b) {
    const auto each_within_b = [&] {
      return std::all_of(a->parts.begin(), a->parts.end(), [&](const Term& part) { return within(part, b); });
    };
    if (a->form == Form::Union) return each_within_b();
    // What the rules show of a term with free variables holds for all their values.
    if ((a->form == Form::Choice || a->form == Form::Open) && b->variables == 0 && each_within_b()) return true;
    if (b->form == Form::Intersection)
      return std::all_of(b->parts.begin(), b->parts.end(), [&](const Term& part) { return within(a, part); });
    if (a->form == Form::Intersection &&
        std::any_of(a->parts.begin(), a->parts.end(), [&](const Term& part) { return within(part, b); }))
      return true;
    if (a->form == Form::Succession && b->form == Form::Succession && within(a->parts[0], b->parts[0]) &&
        within(a->parts[1], b->parts[1])) {
      return true;
    }
    if (repeats(b) && (repeats(a) || a->form == Form::Succession)) return each_within_b();
    if (b->form == Form::Union || b->form == Form::Succession || repeats(b)) {
      return std::any_of(b->parts.begin(), b->parts.end(), [&](const Term& part) { return within(a, part); });
    }
    if (a->form != Form::Combination && b->form != Form::Combination) return false;
    if (!a->strategy() && (repeats(a) || a->form == Form::Succession) &&
        matches(distributed(a), single_faults(factors(b)), a))
      return true;
    if (matches(factors(a), factors(b), a) || matches(single_faults(factors(a)), single_faults(factors(b)), a))
      return true;
    // All of it may lie within one factor. That is rare, and each try spends decisions that the other rules need.
    return a->form == Form::Combination && matches({a}, factors(b), a);
  }

  // Gives each factor on the left one of its own on the right. The others on the right must allow "nothing lost".
  bool matches(const std::vector<Term>& left, const std::vector<Term>& right, const Term& whole) {
    if (left.size() > right.size() || right.size() < 2) return false;
    std::vector<Term> padded = left;
    padded.resize(right.size(), whole->strategy() ? compose(Form::MinimalConservative, {total()}) : total());
    if (left.size() < right.size() && whole->lookahead > 0) return false;
    if (left.size() < right.size() &&
        std::any_of(right.begin(), right.end(), [](const Term& t) { return t->lookahead > 0; })) {
      return false;
    }
    std::vector<std::optional<std::size_t>> owner(right.size());
    for (std::size_t i = 0; i < padded.size(); ++i) {
      std::vector<bool> tried(right.size());
      if (!augment(padded, right, i, owner, tried)) return false;
    }
    return true;
  }

  bool augment(const std::vector<Term>& left, const std::vector<Term>& right, std::size_t i,
               std::vector<std::optional<std::size_t>>& owner, std::vector<bool>& tried) {
    for (const bool displace : {false, true}) {
      for (std::size_t offset = 0; offset < right.size(); ++offset) {
        const std::size_t j = (i + offset) % right.size();
        const std::optional<std::size_t> holder = owner[j];
        if (tried[j] || holder.has_value() != displace || !within(left[i], right[j])) continue;
        tried[j] = true;
        if (holder && !augment(left, right, *holder, owner, tried)) continue;
        owner[j] = i;
        return true;
      }
    }
    return false;
  }

  int n_;
  const Decider& decider_;
  const ConditionOracle& oracle_;
  int steps_ = 2000;
  /// Where n is known, other engines can take over, so the rules give up sooner.
  int decisions_ = oracle_ ? 200 : 24;
  std::map<std::pair<Term, Term>, bool> known_;
};

}  // namespace

bool follows(const Term& a, const Term& b, int n, const Decider& decider, const ConditionOracle& oracle) {
  return Prover(n, decider, oracle).by_rules(a, b);
}

}  // namespace heardof
