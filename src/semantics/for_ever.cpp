// A pumping argument for membership of an ultimately periodic collection. That the predicate allows every prefix is not
// enough: `P ~> Q` must switch at some point, and each piece of `P^omega` must end. So their cuts are tried one by one.
//
// Without those two operations, a member is a choice of instances of unions and of a collection for each factor. Each
// factor has a bounded number of crashes and losses, and its other constraints are periodic in the round. Take a common
// period of those constraints and the collection. A prefix with more such periods than there are crashes and losses has
// one in which none happens, and every factor can repeat that period for ever.
#include "semantics/for_ever.hpp"

#include <numeric>

#include "analysis/open_instances.hpp"
#include "analysis/repeating_rounds.hpp"
#include "analysis/total_collection.hpp"

namespace heardof {
namespace {

using Ways = std::vector<std::vector<Stretch>>;

constexpr Integer longest_stretch = 2000;
constexpr std::size_t most_ways = 2000;

bool pumps(const Term& term) {
  return !any_subterm(term, [](const TermNode& t) {
    return t.form == Form::Succession || t.form == Form::Repetition || t.form == Form::HeardOf || t.form == Form::Open;
  });
}

Integer faults_in(const Term& term) {
  Integer count = std::min(term->count, longest_stretch);
  for (const Term& part : term->parts) count += faults_in(part);
  return count;
}

// Every prefix may go on with rounds in which everything arrives.
bool heals(const Term& term, int n) {
  if (term->form == Form::Loss) return true;
  if (term->form == Form::Product || term->form == Form::EveryRound)
    return term->variables == 0 && contains_total(term, n);
  if (term->form == Form::Succession) return heals(term->parts[1], n) && contains_total_for_ever(term->parts[1], n);
  if (term->form == Form::Repetition) return contains_total(term->body(), n);
  return (term->form == Form::Union || term->form == Form::Combination) &&
         std::all_of(term->parts.begin(), term->parts.end(), [n](const Term& part) { return heals(part, n); });
}

void add_ways(Ways& ways, const Ways& more, const std::optional<Stretch>& before = std::nullopt) {
  for (std::size_t i = 0; i < more.size() && ways.size() < most_ways; ++i) {
    ways.push_back(more[i]);
    if (before && before->last > before->after) ways.back().push_back(*before);
  }
}

// For the collection from round `after` + 1 on.
Ways ways_after(const Term& term, Round after, const Repeating& collection, int n) {
  const Round start = std::max(after, collection.start);
  const Round period = collection.period;
  Ways ways;
  if (heals(term, n)) add_ways(ways, {{{total(), start, start + period}}}, Stretch{term, after, start + period});
  if (term->form == Form::Loss) return ways;
  if (term->form == Form::Union || term->form == Form::Open) {
    Instances instances(n);
    for (const Term& part : term->form == Form::Union ? term->parts : instances.of(term, start + period - after))
      add_ways(ways, ways_after(part, after, collection, n));
  } else if (term->form == Form::Succession) {
    for (Round cut = after; cut <= start + period; ++cut)
      add_ways(ways, ways_after(term->parts[1], cut, collection, n), Stretch{term->parts[0], after, cut});
  } else if (term->form == Form::Repetition) {
    for (Round cut = start; cut < start + period; ++cut)
      add_ways(ways, {{{term, cut, cut + period}}, {{term, cut, cut + 2 * period}}}, Stretch{term, after, cut});
  } else if (const auto cycle = pumps(term) ? cycle_of(term, 1, n) : std::nullopt) {
    const Integer last = std::max<Integer>(start, after + cycle->settle) +
                         (faults_in(term) + 1) * std::lcm<Integer>(period, cycle->period);
    if (last <= longest_stretch) ways.push_back({{term, after, static_cast<Round>(last)}});
  } else if (term->form == Form::Combination) {
    // One factor may take all the blame.
    const auto lossy = std::count_if(term->parts.begin(), term->parts.end(),
                                     [n](const Term& part) { return !contains_total_for_ever(part, n); });
    for (const Term& part : term->parts) {
      const bool others_idle = lossy == (contains_total_for_ever(part, n) ? 0 : 1) &&
                               !any_subterm(term, [](const TermNode& t) { return t.form == Form::HeardOf; });
      if (others_idle) add_ways(ways, ways_after(part, after, collection, n));
    }
  }
  return ways;
}

}  // namespace

Ways ways_for_ever(const Term& predicate, const Repeating& collection, int n) {
  return ways_after(predicate, 0, collection, n);
}

}  // namespace heardof
