// Predicates and strategies as explicit sets.
#include <bit>
#include <stdexcept>
#include <unordered_set>

#include "analysis/open_instances.hpp"
#include "support/enumerator.hpp"
#include "terms/evaluate.hpp"

namespace heardof::testing {
namespace {

// The generator's constants and periods have all played out by this round.
constexpr Round all_rounds_that_matter = 24;

void append(Bitsets& into, const Bitsets& more) { into.insert(into.end(), more.begin(), more.end()); }

}  // namespace

void Enumerator::spend(std::size_t work) {
  constexpr std::size_t budget = 12'000'000;
  if ((work_ += work) > budget) throw TooBig();
}

Bitsets Enumerator::tidy(Bitsets family) {
  std::sort(family.begin(), family.end());
  family.erase(std::unique(family.begin(), family.end()), family.end());
  return family;
}

Bits Enumerator::view(Bits collection, int p, Round rounds) const {
  Bits history = 0;
  for (Round r = 1; r <= rounds; ++r) history |= cell(collection, r, p) << (r - 1) * n_;
  return history;
}

Bitsets Enumerator::meet(const Bitsets& a, const Bitsets& b) {
  spend(a.size() * b.size() / 2);
  std::unordered_set<Bits> all;
  for (const Bits x : a) {
    for (const Bits y : b) all.insert(x & y);
  }
  return tidy({all.begin(), all.end()});
}

// Each member of `a`, cut to `shift` bits, followed by each member of `b`.
Bitsets Enumerator::join(const Bitsets& a, const Bitsets& b, int shift) {
  Bitsets heads = a;
  for (Bits& x : heads) x &= ones(shift);
  heads = tidy(heads);
  spend(4 * heads.size() * b.size());
  Bitsets all;
  for (const Bits x : heads) {
    for (const Bits y : b) all.push_back(x | y << shift);
  }
  return all;
}

std::vector<Term> Enumerator::alternatives(const Term& term, Round rounds) {
  if (term->form == Form::Union) return term->parts;
  if (term->form == Form::Choice) return choices_of(term, 12).value();
  // An open range, taken well past anything that these rounds can tell apart.
  std::vector<std::vector<Expr>> tuples{{}};
  for (const Binder& binder : term->binders) {
    std::vector<std::vector<Expr>> longer;
    for (const auto& tuple : tuples) {
      for (Integer value = binder.from; value <= rounds + 16; ++value)
        longer.emplace_back(tuple).push_back(number(value));
    }
    tuples = longer;
  }
  std::vector<Term> all;
  for (const auto& tuple : tuples) {
    if (const auto body = instance(term, tuple)) all.push_back(*body);
  }
  return all;
}

// The graphs that an atom allows in one round.
Bitsets Enumerator::graphs(const Term& atom, Round round) {
  Bitsets all;
  spend(ones(n_ * n_) * 8);
  for (Bits graph = 0; graph <= ones(n_ * n_); ++graph) {
    bool allowed = true;
    for (int p = 0; p < n_ && allowed; ++p) {
      const Bits heard = cell(graph, 1, p);
      const Scene scene{n_, round, Process::at(p), [&](Integer) { return ProcessSet::of_mask(heard); },
                        [&](Process q) { return ProcessSet::of_mask(cell(graph, 1, q.index())); }};
      allowed = atom->expr ? holds(atom->expr, scene)
                           : accepts(atom->body(), p, round, ones((round - 1) * n_) | heard << (round - 1) * n_);
    }
    if (allowed) all.push_back(graph);
  }
  return all;
}

Bitsets Enumerator::crash_at(Integer round, Round rounds) {
  Bitsets all{ones(n_ * n_ * rounds)};
  for (int k = 0; k < n_ && round <= rounds; ++k) {
    for (Bits reached = 0; reached <= everyone_; ++reached) {
      Bits c = all.front();
      for (auto r = static_cast<Round>(round); r <= rounds; ++r) {
        for (int p = 0; p < n_; ++p) {
          if (r > round || (reached >> p & 1U) == 0) c &= ~(Bits{1} << (((r - 1) * n_ + p) * n_ + k));
        }
      }
      all.push_back(c);
    }
  }
  return all;
}

const Bitsets& Enumerator::prefixes(const Term& predicate, Round rounds) {
  if (n_ * n_ * rounds > 62) throw TooBig();
  const auto known = prefixes_.find({predicate, rounds});
  if (known != prefixes_.end()) return known->second;
  return prefixes_[{predicate, rounds}] = rounds == 0 ? Bitsets{0} : tidy(compute_prefixes(predicate, rounds));
}

Bitsets Enumerator::compute_prefixes(const Term& predicate, Round rounds) {
  const TermNode& p = *predicate;
  const int graph = n_ * n_;
  const Bits whole = ones(graph * rounds);
  Bitsets all;
  switch (p.form) {
    case Form::Crash:
    case Form::Loss: {
      Bitsets one{whole};
      for (int bit = 0; p.form == Form::Loss && bit < graph * rounds; ++bit) one.push_back(whole & ~(Bits{1} << bit));
      for (Integer r = 1; p.form == Form::Crash && r <= rounds; ++r) {
        if (r == p.expr->number || (p.onward && r > p.expr->number)) append(one, crash_at(r, rounds));
      }
      all = {whole};
      for (Integer i = 0; i < p.count; ++i) all = meet(all, one);
      return all;
    }
    case Form::Product:
    case Form::EveryRound:
    case Form::OnTotalPast:
      return join(prefixes(predicate, rounds - 1), graphs(predicate, rounds), graph * (rounds - 1));
    case Form::EachRound: return join(prefixes(predicate, rounds - 1), prefixes(p.body(), 1), graph * (rounds - 1));
    case Form::HeardOf: return explore(p.parts[0], p.parts[1], rounds, true).heard_of;
    case Form::Combination:
      all = {whole};
      for (const Term& part : p.parts) all = meet(all, prefixes(part, rounds));
      return all;
    case Form::Succession:
      for (Round cut = 0; cut <= rounds; ++cut)
        append(all, join(prefixes(p.parts[0], cut), prefixes(p.parts[1], rounds - cut), graph * cut));
      return all;
    case Form::Repetition:
      for (Round cut = 0; cut < rounds; ++cut)
        append(all, join(prefixes(predicate, cut), prefixes(p.body(), rounds - cut), graph * cut));
      return all;
    default:
      for (const Term& part : alternatives(predicate, rounds)) append(all, prefixes(part, rounds));
      return all;
  }
}

// The sets c(round, p). Whole prefixes of that many rounds would be too many to list.
Bitsets Enumerator::cells(const Term& predicate, Round round, int p) {
  if (const auto known = cells_.find({predicate, round, p}); known != cells_.end()) return known->second;
  const TermNode& t = *predicate;
  Bitsets all;
  spend(50);
  if (t.form == Form::Crash || t.form == Form::Loss) {
    const Integer most = t.form == Form::Crash && round < t.expr->number ? 0 : t.count;
    for (Bits set = 0; set <= everyone_; ++set) {
      if (n_ - std::popcount(set) <= most) all.push_back(set);
    }
  } else if (t.form == Form::Product || t.form == Form::EveryRound) {
    for (const Bits graph : graphs(predicate, round)) all.push_back(cell(graph, 1, p));
  } else if (t.form == Form::Combination) {
    all = {everyone_};
    for (const Term& part : t.parts) all = meet(all, cells(part, round, p));
  } else if (t.form == Form::Succession || t.form == Form::Repetition || t.form == Form::EachRound) {
    all = cells(t.body(), t.form == Form::EachRound ? 1 : round, p);
    for (Round r = 1; r <= round && t.form != Form::EachRound; ++r) append(all, cells(t.parts.back(), r, p));
  } else if (t.form == Form::HeardOf || t.form == Form::OnTotalPast) {
    throw TooBig();
  } else {
    for (const Term& part : alternatives(predicate, round)) append(all, cells(part, round, p));
  }
  return cells_[{predicate, round, p}] = tidy(all);
}

const Bitsets& Enumerator::states(const Term& strategy, int self, Round round, int ahead) {
  if (n_ * (round + ahead) > 16) throw TooBig();
  const auto known = states_.find({strategy, self, round, ahead});
  if (known != states_.end()) return known->second;
  return states_[{strategy, self, round, ahead}] = tidy(compute_states(strategy, self, round, ahead));
}

bool Enumerator::accepts(const Term& strategy, int self, Round round, Bits history) {
  const Bitsets& accepted = states(strategy, self, round, strategy->lookahead);
  return std::binary_search(accepted.begin(), accepted.end(), history & ones(n_ * (round + strategy->lookahead)));
}

Bitsets Enumerator::compute_states(const Term& strategy, int self, Round round, int ahead) {
  const TermNode& f = *strategy;
  const auto any_history = [this](Round rounds) {
    Bitsets all(Bits{1} << n_ * rounds);
    for (Bits i = 0; i < all.size(); ++i) all[i] = i;
    return all;
  };
  const auto of = [&](const Term& part, Round r) { return states(part, self, r, ahead); };
  Bitsets all;
  switch (f.form) {
    case Form::When:
      all = any_history(round + ahead);
      spend(8 * all.size());
      std::erase_if(all, [&](Bits history) {
        const auto heard = [&](Integer r) {
          if (r > round + ahead) throw std::logic_error("a strategy reads past its look-ahead");
          return ProcessSet::of_mask(history >> (r - 1) * n_ & everyone_);
        };
        return !holds(f.expr, {n_, round, Process::at(self), heard, nullptr});
      });
      return all;
    case Form::MinimalOblivious:
      for (Round r = 1; r <= all_rounds_that_matter; ++r) {
        for (int p = 0; p < n_; ++p) append(all, cells(f.body(), r, p));
      }
      return join(join(any_history(round - 1), tidy(all), n_ * (round - 1)), any_history(ahead), n_ * round);
    case Form::MinimalConservative:
      spend(prefixes(f.body(), round).size());
      for (const Bits c : prefixes(f.body(), round)) {
        for (int p = 0; p < n_; ++p) all.push_back(view(c, p, round));
      }
      return join(all, any_history(ahead), n_ * round);
    case Form::Combination:
      all = {ones(n_ * (round + ahead))};
      for (const Term& part : f.parts) all = meet(all, of(part, round));
      return all;
    case Form::Intersection:
      all = any_history(round + ahead);
      for (const Term& part : f.parts) {
        const Bitsets own = of(part, round);
        std::erase_if(all, [&](Bits history) { return !std::binary_search(own.begin(), own.end(), history); });
      }
      return all;
    case Form::Succession:
    case Form::Repetition:
      for (const Term& part : f.parts) append(all, of(part, round));
      for (Round cut = 1; cut < round; ++cut) {
        append(all, join(of(f.form == Form::Succession ? f.body() : strategy, cut), of(f.parts.back(), round - cut),
                         n_ * cut));
      }
      return all;
    default:
      for (const Term& part : alternatives(strategy, round)) append(all, of(part, round));
      return all;
  }
}

}  // namespace heardof::testing
