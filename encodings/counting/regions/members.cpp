// What the formulas for predicates and for strategies share. A term only grows when a part of it grows, so a part that
// cannot be expressed may stand as `true` where the view must be in the term (`Use::Required`), and as `false` where it
// must be outside (`Use::Refuted`). Neither loses a failure.
#include "encodings/counting/regions/members.hpp"

#include "encodings/counting/regions/values.hpp"

namespace heardof::regions {

z3::expr Members::allows(const Term& predicate, const z3::expr& start, const z3::expr& end) {
  return remembered(predicate, start, end, [&] { return this->predicate(predicate, start, end); });
}

z3::expr Members::accepts(const Term& strategy, const z3::expr& start) {
  return remembered(strategy, start, view_.last, [&] { return this->strategy(strategy, start); });
}

z3::expr Members::remembered(const Term& term, const z3::expr& start, const z3::expr& end, const Build& build) {
  count_.sizes.session.poll();
  const std::tuple key(term, start.id(), end.id(), regions_.scope());
  if (const auto found = known_.find(key); found != known_.end()) return found->second[0];
  z3::expr result = count_.truth(use_ == Use::Required);
  try {
    result = build();
  } catch (const Uncountable& error) {
    count_.mark_inexact(error.where().known() ? error : Uncountable(error.what(), term->where));
  }
  known_.emplace(key, std::array{result, start, end});
  return result;
}

z3::expr Members::exists(const Build& build) {
  return use_ == Use::Required || regions_.hiding() ? build() : regions_.hide(build);
}

void Members::too_weak(const std::string& why, const Term& term) {
  if (use_ == Use::Refuted) throw Uncountable(why, term->where);
  count_.mark_inexact(Uncountable(why, term->where));
}

z3::expr Members::indexed(const Term& term, const std::function<z3::expr(Members&)>& body) {
  return exists([&] {
    View view = view_;
    const z3::expr chosen = choose_binders(term, view.variables, count_);
    Members inner = on(std::move(view));
    return both(chosen, body(inner));
  });
}

z3::expr Members::lacks_at_most(const Set& row, const z3::expr& most) {
  return at_most(regions_.size(without(regions_.all(), row)), most);
}

Receiver some_receiver(Count& count, z3::expr& condition) {
  Regions& regions = count.regions;
  if (regions.hiding()) {
    const Set alone = regions.above(regions.none());
    condition = both(condition, regions.size(alone) == 1);
    return {alone, std::nullopt, {}};
  }
  const z3::expr number = regions.integer("receiver");
  condition = both(condition, regions.has(regions.all(), number));
  return {regions.only(number), number, {}};
}

z3::expr consistent(const std::vector<Receiver>& receivers, Count& count) {
  z3::expr all = count.truth(true);
  for (std::size_t i = 0; i < receivers.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const z3::expr distinct = count.regions.empty(both(receivers[i].alone, receivers[j].alone));
      for (std::size_t row = 0; row < receivers[i].rows.size(); ++row)
        all =
            both(all, either(distinct, count.regions.empty(differing(receivers[i].rows[row], receivers[j].rows[row]))));
    }
  }
  return all;
}

z3::expr choose_binders(const Term& term, std::map<Integer, z3::expr>& variables, Count& count) {
  Regions& regions = count.regions;
  z3::expr allowed = count.truth(true);
  for (const Binder& binder : term->binders) {
    if (term->form == Form::Open) {
      const z3::expr index = regions.integer("index");
      allowed = both(allowed, index >= count.numeral(binder.from));
      variables.insert_or_assign(binder.id, index);
      continue;
    }
    if (!has_only_processes(constant_set(binder.universe), count.sizes))
      throw Uncountable("a union over sets of something other than processes", term->where);
    const Set universe = numeral_of(count.sizes.n()) ? set_of(binder.universe, count, term->where) : regions.all();
    const Set chosen = regions.above(regions.none());
    variables.insert_or_assign(binder.id, z3::eq(universe, regions.all()) ? chosen : both(chosen, universe));
  }
  return both(allowed, value_of(term->expr, variables, count));
}

}  // namespace heardof::regions
