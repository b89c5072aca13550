// Small-model arguments, by which a goal that fails does so within a view (view.hpp) of a few receivers.
//
// Validity needs one receiver: a stall is a history of it that the predicate allows and the strategy rejects
// (encodings/boolean/lockstep.cpp). With look-ahead, the process that is blocked in the least round still has all its
// messages up to that round, and the later ones are left unknown.
//
// An inclusion needs the receivers that show a collection to be outside the right side, whose number that side's text
// gives. Where both sides are made of crashes, it only matters whether all, some or none get a message, which two
// receivers can show. If the right side relates only neighbouring rounds, the first violation lies in a short window.
#include "encodings/counting/regions/query.hpp"

#include "analysis/repeating_rounds.hpp"
#include "encodings/counting/regions/budget.hpp"
#include "encodings/counting/regions/rules.hpp"
#include "encodings/counting/regions/shapes.hpp"

namespace heardof::regions {
namespace {

constexpr int most_receivers = 4;
constexpr int widest_window = 6;

// How many neighbouring rounds a predicate relates. Empty if it may relate any.
std::optional<int> span_of(const Term& predicate) {
  const Form form = predicate->form;
  if (form == Form::Crash) return 2;
  if (form == Form::Product || form == Form::EveryRound || form == Form::EachRound || form == Form::OnTotalPast ||
      predicate->total())
    return 1;
  const auto local = [](const Term& part) { return span_of(part) == 1; };
  if (form == Form::HeardOf && depth_of(predicate->body()) == 0 && local(predicate->parts[1])) return 1;
  const bool factors = form == Form::Combination || form == Form::Power;
  return factors && std::all_of(predicate->parts.begin(), predicate->parts.end(), local) ? std::optional(1)
                                                                                         : std::nullopt;
}

// Whether a predicate constrains each receiver on its own.
bool by_receiver(const Term& predicate) {
  const Form form = predicate->form;
  if (form == Form::Product || form == Form::OnTotalPast || predicate->total()) return true;
  if (form == Form::HeardOf) return predicate->body()->lookahead == 0 && by_receiver(predicate->parts[1]);
  return (form == Form::Combination || form == Form::Power || form == Form::EachRound) &&
         std::all_of(predicate->parts.begin(), predicate->parts.end(), by_receiver);
}

// How many receivers, beside those that it names, show that a collection is not in a predicate.
int witnesses_for(const Term& predicate, Count& count) {
  if (by_receiver(predicate)) return 1;
  const Form form = predicate->form;
  const Expr amount = amount_of(predicate);
  std::optional<Integer> needed;
  if (form == Form::EachRound) needed = witnesses_for(predicate->body(), count);
  if ((form == Form::Crash || form == Form::Loss) && amount->constant() && amount->number < most_receivers)
    needed = std::max<Integer>(amount->number + 1, 2);
  if (form == Form::EveryRound) {
    needed = receivers_to_show(predicate->expr, false);
    if (receivers_to_show(predicate->expr, true) != 0)
      count.mark_inexact(Uncountable("a condition that asks for some receiver, on the right side", predicate->where));
  }
  if (form == Form::Union) {
    needed = 0;
    for (const Term& part : predicate->parts) *needed += witnesses_for(part, count);
  }
  if (!needed || *needed > most_receivers)
    throw Uncountable("a right side that it can take many receivers to refute", predicate->where);
  return static_cast<int>(*needed);
}

}  // namespace

std::unique_ptr<CountingQuery> CountingQuery::of(const Claim& goal, std::optional<Round> round, const Sizes& sizes) {
  constexpr Round most_rounds = 64;
  if (round > most_rounds) throw Uncountable("this many rounds of a claim that remembers them all", goal.where);
  if (round) return std::make_unique<CountingQuery>(goal, true, *round, sizes);
  for (int width = 1; width <= widest_window; ++width) {
    try {
      return std::make_unique<CountingQuery>(goal, false, width, sizes);
    } catch (const TooNarrow&) {
      continue;
    }
  }
  throw Uncountable("a strategy that reads this far back", goal.where);
}

CountingQuery::CountingQuery(const Claim& goal, bool whole, int width, const Sizes& sizes)
    : count_(sizes),
      whole_(whole),
      width_(width),
      round_(whole ? count_.numeral(width) : count_.regions.integer("round")) {
  if (goal.relation == Relation::Conservative) throw Uncountable("a strategy that looks ahead", goal.left->where);
  if (goal.relation != Relation::Valid && goal.relation != Relation::Included && goal.relation != Relation::Oblivious)
    throw Uncountable("a claim of symmetry about this predicate", goal.where);
  const z3::expr fails = goal.relation == Relation::Valid       ? stall(goal)
                         : goal.relation == Relation::Oblivious ? equivalent_states(goal.left)
                         : goal.left->strategy()                ? state(goal)
                                                                : collection(goal);
  formula_.emplace(count_.regions.close(fails));
}

View CountingQuery::view_of(const z3::expr& last, int receivers, const IntegerSet& named) {
  Regions& regions = count_.regions;
  View view{last, {}, numeral_of(last).has_value()};
  z3::expr required = last >= 1;
  for (int i = 0; i < receivers; ++i) view.receivers.push_back(some_receiver(count_, required));
  for (const Integer k : named) {
    if (k < 1 || k > numeral_of(count_.sizes.n()).value_or(k)) throw Uncountable("a receiver past n");
    view.receivers.push_back({regions.only(count_.numeral(k)), count_.numeral(k), {}});
  }
  for (Receiver& receiver : view.receivers) {
    for (Integer row = 0; row < numeral_of(last).value_or(width_); ++row)
      receiver.rows.push_back(regions.above(regions.none()));
  }
  regions.require(required && consistent(view.receivers, count_));
  return view;
}

z3::expr CountingQuery::lacks(const Term& predicate, std::optional<int> span, bool witnesses) {
  if (!whole_ && !span)
    throw Uncountable("a right side that relates rounds far apart, over all rounds", predicate->where);
  if (!whole_ && *span > width_) throw TooNarrow();
  View view = views_.front().rows(std::max(0, width_ - span.value_or(width_)), width_ - 1);
  view.witnesses = witnesses;
  return negated(Members(count_, std::move(view), Use::Refuted).allows(predicate, count_.numeral(0), round_));
}

// What a history lacks in all its rounds: what it lacks in the window and more, within what the predicate can lose.
z3::expr CountingQuery::lacking(const Term& predicate) {
  Regions& regions = count_.regions;
  const View& view = views_.front();
  z3::expr seen = count_.numeral(0);
  for (int row = 0; row < width_; ++row)
    seen = seen + z3::ite(view.round(row) >= 1, regions.size(without(regions.all(), view.receivers[0].rows[row])),
                          count_.numeral(0));
  z3::expr all = regions.integer("lacking");
  regions.require(all >= seen && z3::implies(round_ <= width_, all == seen));
  try {
    if (const auto most = most_faults(predicate, Faults::Messages, count_)) regions.require(all <= *most);
  } catch (const Uncountable& error) {
    count_.mark_inexact(error);
  }
  return all;
}

z3::expr CountingQuery::stall(const Claim& goal) {
  const Term f = without_repeated_tests(goal.left);
  View view = views_.emplace_back(view_of(round_, 1));
  const z3::expr allowed = Members(count_, view, Use::Required).allows(goal.right, count_.numeral(0), round_);
  // The first history that is rejected is the first that leaves the predicate.
  if (f->form == Form::MinimalConservative && receiver_blind(f->body()) && span_of(f->body()))
    return both(allowed, lacks(f->body(), span_of(f->body()), false));
  if (!whole_ && !depth_of(f)) view.lacking = lacking(goal.right);
  if (f->lookahead > 0) count_.mark_inexact(Uncountable("a strategy that looks ahead", f->where));
  for (int i = 0; i < f->lookahead; ++i) view.future.push_back(count_.regions.above(count_.regions.none()));
  return both(allowed, negated(Members(count_, view, Use::Refuted).accepts(f, count_.numeral(0))));
}

z3::expr CountingQuery::state(const Claim& goal) {
  View& view = views_.emplace_back(view_of(round_, 1));
  for (int i = 0; i < std::max(goal.left->lookahead, goal.right->lookahead); ++i)
    view.future.push_back(count_.regions.above(count_.regions.none()));
  const z3::expr accepted = Members(count_, view, Use::Required).accepts(goal.left, count_.numeral(0));
  return both(accepted, negated(Members(count_, view, Use::Refuted).accepts(goal.right, count_.numeral(0))));
}

z3::expr CountingQuery::collection(const Claim& goal) {
  Term right = goal.right;
  // On the total collection a process can have all of the past whenever it moves. That gives some of the collections.
  if (right->form == Form::HeardOf && right->body()->lookahead == 0 &&
      contains_total(right->parts[1], all_processes, oracle_for(count_.sizes))) {
    count_.mark_inexact(
        Uncountable("the heard-of predicate of a strategy that remembers, on the right side", right->where));
    right = compose(Form::OnTotalPast, {right->body()}, right->where);
  }
  copies_ = of_crashes(goal.left) && of_crashes(right) && !by_receiver(right);
  const IntegerSet named = by_receiver(right) ? IntegerSet() : named_receivers(right);
  const int witnesses = copies_ ? 2 : std::max(witnesses_for(right, count_), named.empty() ? 1 : 0);
  const View& view = views_.emplace_back(view_of(round_, witnesses, named));
  const z3::expr allowed = Members(count_, view, Use::Required).allows(goal.left, count_.numeral(0), round_);
  return both(allowed, lacks(right, span_of(right), true));
}

// If all is well before a round, two equivalent states that differ cannot both agree with one of round 1.
z3::expr CountingQuery::equivalent_states(const Term& strategy) {
  if (strategy->lookahead > 0) throw Uncountable("a strategy that looks ahead", strategy->where);
  const View late = view_of(round_, 1);
  View early{count_.numeral(1), late.receivers, true};
  early.receivers[0].rows = {late.receivers[0].rows.back()};
  views_ = {late, early};
  const auto differs = [&](const View& accepted, const View& rejected) {
    const z3::expr accepts = Members(count_, accepted, Use::Required).accepts(strategy, count_.numeral(0));
    return both(accepts, negated(Members(count_, rejected, Use::Refuted).accepts(strategy, count_.numeral(0))));
  };
  late_accepted_ = fresh_boolean(count_.sizes.session, "accepted");
  return choose(*late_accepted_, differs(late, early), differs(early, late));
}

std::vector<CountingQuery::CountedModel> CountingQuery::read(const z3::model& model) {
  const auto n = static_cast<int>(value_in(model, count_.sizes.n()));
  std::vector<CountedModel> models;
  for (const View& view : views_) {
    const auto last = static_cast<Round>(value_in(model, view.last));
    const auto process = [&](const Receiver& receiver) { return Process::numbered(value_in(model, *receiver.number)); };
    Box box(n, last + static_cast<Round>(view.future.size()), anything(n));
    for (const Receiver& receiver : view.receivers) {
      std::vector<Set> rows = receiver.rows;
      rows.insert(rows.end(), view.future.begin(), view.future.end());
      const bool copied = copies_ && &receiver == &view.receivers.front();
      Round round = last - view.width();
      for (const ProcessSet& heard : count_.regions.read(model, rows)) {
        if (++round < 1) continue;
        for (const Process p : copied ? processes(n) : std::vector{process(receiver)}) box(round, p) = {heard, heard};
      }
    }
    models.push_back({std::move(box), process(view.receivers.front())});
  }
  if (late_accepted_ && !holds_in(model, *late_accepted_)) std::swap(models[0], models[1]);
  return models;
}

bool holds_by_budget(const Claim& goal, const Sizes& sizes) {
  const Term& term = goal.left;
  if (goal.relation == Relation::Conservative) return term->lookahead == 0;
  if (goal.relation == Relation::Oblivious) return term->lookahead == 0 && ignores_history(term, all_processes);
  if (goal.relation == Relation::Symmetric) return receiver_blind(term);
  if (goal.relation != Relation::TotallySymmetric && goal.relation != Relation::RoundSymmetric) return false;
  Count count(sizes);
  const auto budget = budget_of(term, count);
  // What one receiver lacks, all can lack, unless that is more lost messages.
  const auto loses = [](const TermNode& t) { return t.form == Form::Loss && !t.total(); };
  return budget && budget->attained && (goal.relation == Relation::TotallySymmetric || !any_subterm(term, loses));
}

}  // namespace heardof::regions
