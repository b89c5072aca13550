// The domain of Boolean algebra with Presburger arithmetic. A set is a Boolean combination of unknown sets, so its size
// is a sum of the sizes of Venn regions, and A is included in B exactly if |A - B| = 0.
//
// A quantifier is written out if it ranges over a few numbers, or over receivers. One over senders whose body only asks
// which sets the sender is in describes a set, and is a statement about that set's size.
#include "encodings/counting/regions/values.hpp"

#include "encodings/counting/regions/shapes.hpp"
#include "encodings/expressions/evaluator.hpp"

namespace heardof::regions {
namespace {

constexpr Integer most_written_out = 64;
constexpr Integer most_listed = 6;

class RegionDomain final : public SymbolicEvaluator<z3::expr, z3::expr, Set> {
 public:
  RegionDomain(const EvaluationPoint* place, std::map<Integer, z3::expr> variables, Count& count)
      : place_(place), count_(count), regions_(count.regions), variables_(std::move(variables)) {}

  z3::expr of(const Expr& e) {
    count_.sizes.session.poll();
    const Scoped clipped(clipped_, false);
    return e->type == Type::Boolean ? SymbolicEvaluator::truth(e) : SymbolicEvaluator::integer(e);
  }

 private:
  using Value = z3::expr;
  struct Case {
    z3::expr guard;
    z3::expr value;
    const Receiver* receiver = nullptr;
  };

  void refuse(const Expr& e) override { throw Uncountable(operator_of(e->op).noun, e->where); }
  Value truth(const Expr& e) override { return of(e); }
  Value integer(const Expr& e) override { return of(e); }
  Set set(const Expr& e) override { return members(e, clipped_); }
  Value constant(bool value) override { return count_.truth(value); }
  Value negation(const Value& a) override { return negated(a); }
  Value conjunction(const Value& a, const Value& b) override { return both(a, b); }
  Value disjunction(const Value& a, const Value& b) override { return either(a, b); }
  Value equivalence(const Value& a, const Value& b) override { return negated(differing(a, b)); }
  Value numeral(Integer value) override { return count_.numeral(value); }
  Value instance(const Expr& e) override { return count_.sizes.values.at(e->number); }
  Value round(const Expr& /*e*/) override { return now(); }
  Value self(const Expr& e) override { return bound_integer(e); }
  Value ordered(const Expr& /*e*/, const Value& low, const Value& high) override { return at_most(low, high); }
  Value same_integer(const Expr& /*e*/, const Value& a, const Value& b) override { return regions::equal(a, b); }
  Value choose_truth(const Expr& e, const Guarded<Value>& branches) override { return choose_integer(e, branches); }
  Set literal(const Expr& e) override { return regions::set_of(e->set, count_, e->where); }
  Set bound_set(const Expr& e) override { return variables_.at(e->number); }

  Value choose_integer(const Expr& /*e*/, const Guarded<Value>& branches) override {
    return choose(branches.at(0).first, branches.at(0).second, branches.at(1).second);
  }

  Set choose_set(const Expr& /*e*/, const Guarded<Set>& branches) override {
    return choose(regions_.given(branches.at(0).first), branches.at(0).second, branches.at(1).second);
  }

  [[nodiscard]] const Receiver& own() const { return place_->view.receivers[place_->self]; }
  [[nodiscard]] z3::expr now() const { return folded(place_->view.round(place_->row) - place_->start); }
  [[nodiscard]] bool processes_in(const Expr& e) const { return has_only_processes(e, count_.sizes); }

  [[nodiscard]] const Receiver* receiver_in(const Expr& e) const {
    if (e->op == Op::Self) return &own();
    return e->op == Op::Variable && receivers_.contains(e->number) ? receivers_.at(e->number) : nullptr;
  }
  [[nodiscard]] bool is_hidden_receiver(const Expr& e) const {
    return receiver_in(e) != nullptr && !receiver_in(e)->number;
  }

  Value bound_integer(const Expr& e) override {
    if (const Receiver* receiver = receiver_in(e)) {
      if (receiver->number) return *receiver->number;
    } else if (variables_.contains(e->number)) {
      return variables_.at(e->number);
    }
    throw Uncountable("arithmetic on the numbers of processes", e->where);
  }

  Value calculate(const Expr& e, const Value& a, const Value& b) override {
    if (e->op == Op::Add || e->op == Op::Subtract) return folded(e->op == Op::Add ? a + b : a - b);
    if (e->op == Op::Multiply) return product_of(a, b, e->where);
    const auto dividend = numeral_of(a);
    if (numeral_of(b).value_or(0) > 0) {
      const z3::expr result = e->op == Op::Divide ? a / b : z3::mod(a, b);
      return dividend ? result.simplify() : result;
    }
    const z3::expr& n = count_.sizes.n();
    if (e->op == Op::Divide || !z3::eq(b, n) || regions_.is_hidden(a))
      throw Uncountable("a division by something other than a positive constant", e->where);
    if (dividend && *dividend >= 0 && *dividend <= most_written_out) {
      z3::expr rest = a;
      for (Integer i = 1; i <= *dividend; ++i)
        rest = choose(n == count_.numeral(i), count_.numeral(*dividend % i), rest);
      return rest;
    }
    count_.mark_inexact(Uncountable("a remainder of a division by n", e->where));
    for (const auto& [known, rest] : count_.remainders) {
      if (z3::eq(known, a)) return rest;
    }
    z3::expr rest = fresh_integer(count_.sizes.session, "remainder");
    regions_.require(0 <= rest && rest < n && z3::implies(0 <= a && a < n, rest == a));
    count_.remainders.emplace_back(a, rest);
    return rest;
  }

  Value equal(const Expr& e) override {
    const Expr& a = e->args[0];
    const Expr& b = e->args[1];
    if (a->type == Type::Set) return regions_.empty(differing(members(a), members(b)));
    if (!is_hidden_receiver(a) && !is_hidden_receiver(b)) return SymbolicEvaluator::equal(e);
    return negated(regions_.empty(both(single(a), single(b))));
  }

  Value subset(const Expr& e) override {
    return regions_.empty(without(members(e->args[0]), members(e->args[1], processes_in(e->args[0]))));
  }

  Value member(const Expr& e) override {
    const Expr& x = e->args[0];
    const Expr& domain = e->args[1];
    if (is_hidden_receiver(x)) return negated(regions_.empty(both(single(x), members(domain, true))));
    if (domain->op == Op::Range) return SymbolicEvaluator::member(e);
    const z3::expr value = of(x);
    if (!domain->constant() || is_all(domain, count_.sizes)) return regions_.has(members(domain), value);
    z3::expr found = count_.truth(false);
    for (const Integer k : domain->set) found = either(found, regions::equal(value, count_.numeral(k)));
    return found;
  }

  Value size(const Expr& e) override {
    const Expr& counted = e->args[0];
    if (counted->op != Op::Range || is_all(counted, count_.sizes)) return regions_.size(members(counted));
    return greater_of(count_.numeral(0), folded(of(counted->args[1]) - of(counted->args[0]) + 1));
  }

  Set single(const Expr& e) { return receiver_in(e) != nullptr ? receiver_in(e)->alone : regions_.only(of(e)); }

  // If `clipped`, it need only be right about processes. That is also enough for the parts of a set of processes.
  Set members(const Expr& e, bool clipped = false) {
    if (is_all(e, count_.sizes)) return regions_.all();
    const Scoped scope(clipped_, clipped || processes_in(e));
    return SymbolicEvaluator::set(e);
  }

  Set combine(const Expr& e, const Set& a, const Set& b) override {
    if (e->op == Op::Unite) return either(a, b);
    return e->op == Op::Intersect ? both(a, b) : without(a, b);
  }

  Set senders(const Expr& e) override {
    if (e->op == Op::Heard) return heard(of(e->args[0]), *e);
    if (e->op == Op::HeardBy) return heard_by(e->args[0]);
    Set made = regions_.none();
    for (const Case& each : listed(e->args[0])) made = either(made, heard(each.value, *e));
    return made;
  }

  Set set_of(const Expr& e) override {
    Set made = regions_.none();
    for (const Expr& arg : e->args) made = either(made, single(arg));
    return made;
  }

  Set filter(const Expr& e) override { return both(set(e->args[0]), where(e->args[1], e->number)); }

  Set range(const Expr& e) override {
    const z3::expr low = of(e->args[0]);
    const z3::expr high = of(e->args[1]);
    if (numeral_of(folded(high - low)).value_or(most_listed) < most_listed) {
      Set made = regions_.none();
      for (const Case& each : listed(e)) made = either(made, regions_.only(each.value));
      return made;
    }
    if (!clipped_ && !both(at_most(count_.numeral(1), low), at_most(high, count_.sizes.n())).is_true())
      throw Uncountable("a range that may reach past the processes", e->where);
    const Set upper = at_most(count_.sizes.n(), high).is_true() ? count_.truth(true) : regions_.up_to(high);
    const Set lower = at_most(low, count_.numeral(1)).is_true() ? regions_.none() : regions_.up_to(folded(low - 1));
    return both(regions_.all(), without(upper, lower));
  }

  Set heard(const z3::expr& index, const ExprNode& e) {
    const View& view = place_->view;
    const auto back = numeral_of(folded(now() - index));
    const Set early = regions_.given(back == 0 ? count_.truth(false) : below(index, count_.numeral(1)));
    if (early.is_true()) return regions_.all();
    if (back && *back < 0) {
      if (-*back > std::ssize(view.future)) throw Uncountable("a strategy that looks ahead", e.where);
      return view.future[-*back - 1];
    }
    if (back && *back <= place_->row) return choose(early, regions_.all(), own().rows[place_->row - *back]);
    if (back && view.total_past) return regions_.all();
    if (back) throw TooNarrow();
    throw Uncountable("a round that is not at a fixed distance from the current one", e.where);
  }

  Set heard_by(const Expr& process) {
    if (const Receiver* receiver = receiver_in(process)) return receiver->rows[place_->row];
    for (const Receiver& receiver : place_->view.receivers) {
      if (process->constant() && receiver.number && numeral_of(*receiver.number) == process->number)
        return receiver.rows[place_->row];
    }
    throw Uncountable("a receiver that is neither a constant nor the variable of a quantifier", process->where);
  }

  std::vector<Case> listed(const Expr& domain) {
    std::vector<Case> cases;
    const auto add = [&](const z3::expr& value) { cases.push_back({count_.truth(true), value}); };
    if (domain->constant() && std::ssize(domain->set) <= most_listed) {
      for (const Integer k : domain->set) add(count_.numeral(k));
      return cases;
    }
    if (domain->op == Op::Range) {
      const z3::expr low = of(domain->args[0]);
      if (const auto span = numeral_of(folded(of(domain->args[1]) - low)); span && *span < most_written_out) {
        for (Integer k = 0; k <= *span; ++k) add(folded(low + count_.numeral(k)));
        return cases;
      }
    }
    throw Uncountable(domain->reads.round ? "a range of rounds that grows with the round"
                                          : "a quantifier or sum that tells processes apart by their numbers",
                      domain->where);
  }

  // The body of a binder for each value, as `visit` makes it.
  template <class Visit>
  void for_each_case(const Expr& e, const Visit& visit) {
    const bool receivers = over_receivers(e) && processes_in(e->args[0]);
    std::vector<Case> cases = receivers ? std::vector<Case>() : listed(e->args[0]);
    for (std::size_t i = 0; receivers && i < place_->view.receivers.size(); ++i) {
      const Receiver& receiver = place_->view.receivers[i];
      const z3::expr inside = regions_.empty(without(receiver.alone, members(e->args[0], true)));
      cases.push_back({is_all(e->args[0], count_.sizes) ? count_.truth(true) : inside, inside, &receiver});
    }
    for (const Case& each : cases) {
      RegionDomain inner = unbinding(e->number);
      if (each.receiver != nullptr) inner.receivers_.emplace(e->number, each.receiver);
      if (each.receiver == nullptr) inner.variables_.emplace(e->number, each.value);
      visit(each.guard, inner);
    }
  }

  [[nodiscard]] RegionDomain unbinding(Integer id) const {
    RegionDomain inner = *this;
    inner.variables_.erase(id);
    inner.receivers_.erase(id);
    return inner;
  }

  // By counting senders where that works, and otherwise case by case.
  template <class Counted, class WrittenOut>
  z3::expr counted_or_written_out(const Expr& e, const Counted& counted, const WrittenOut& written_out) {
    if (over_receivers(e) || !processes_in(e->args[0])) return written_out();
    try {
      return counted(members(e->args[0]));
    } catch (const Uncountable&) {
      if (!e->args[0]->constant() || std::ssize(e->args[0]->set) > most_listed) throw;
    }
    return written_out();
  }

  Value quantified(const Expr& e) override {
    const bool every = e->op == Op::Forall;
    const auto counted = [&](const Set& domain) {
      const Set good = where(e->args[1], e->number);
      return every ? regions_.empty(without(domain, good)) : negated(regions_.empty(both(domain, good)));
    };
    return counted_or_written_out(e, counted, [&] {
      z3::expr result = count_.truth(every);
      for_each_case(e, [&](const z3::expr& guard, RegionDomain& inner) {
        const z3::expr body = inner.of(e->args[1]);
        result = every ? both(result, provided(guard, body)) : either(result, both(guard, body));
      });
      return result;
    });
  }

  Value sum(const Expr& e) override {
    if (counts_lacking(e, count_.sizes) && place_->view.lacking && numeral_of(place_->start) == 0) {
      count_.mark_inexact(Uncountable("a sum over all rounds so far", e->where));
      return *place_->view.lacking;
    }
    if (over_receivers(e)) throw Uncountable("a sum over receivers", e->where);
    const auto counted = [&](const Set& domain) { return unbinding(e->number).weight(e->args[1], e->number, domain); };
    return counted_or_written_out(e, counted, [&] {
      z3::expr result = count_.numeral(0);
      for_each_case(e, [&](const z3::expr&, RegionDomain& inner) { result = folded(result + inner.of(e->args[1])); });
      return result;
    });
  }

  z3::expr weight(const Expr& e, Integer id, const Set& domain) {
    if (e->op != Op::If) return product_of(of(e), regions_.size(domain), e->where);
    const Set chosen = where(e->args[0], id);
    return weight(e->args[1], id, both(domain, chosen)) + weight(e->args[2], id, without(domain, chosen));
  }

  // The integers that make a condition true as the value of a variable.
  Set where(const Expr& e, Integer id) {
    if (variables_.contains(id) || receivers_.contains(id)) return unbinding(id).where(e, id);
    if ((e->reads.variables & bit_of(id)) == 0) return regions_.given(of(e));
    const auto is_it = [&](int i) { return e->args[i]->op == Op::Variable && e->args[i]->number == id; };
    const auto arg = [&](int i) { return where(e->args[i], id); };
    if (e->op == Op::Not) return negated(arg(0));
    if (e->op == Op::And) return both(arg(0), arg(1));
    if (e->op == Op::Or) return either(arg(0), arg(1));
    if (e->op == Op::If) return choose(arg(0), arg(1), arg(2));
    if (e->op == Op::In && is_it(0)) return members(e->args[1]);
    if (e->op == Op::Equal && e->args[0]->type == Type::Boolean) return negated(differing(arg(0), arg(1)));
    if (e->op == Op::Equal && (is_it(0) || is_it(1))) return single(e->args[is_it(0) ? 1 : 0]);
    if (e->op == Op::AtMost && is_it(0)) return regions_.up_to(of(e->args[1]));
    if (e->op == Op::AtMost && is_it(1)) return negated(regions_.up_to(folded(of(e->args[0]) - 1)));
    if (e->op != Op::Forall && e->op != Op::Exists) return regions_.given(of(e));
    Set made = count_.truth(e->op == Op::Forall);
    for_each_case(e, [&](const z3::expr& guard, RegionDomain& inner) {
      const Set body = inner.where(e->args[1], id);
      const Set counts = regions_.given(guard);
      made = e->op == Op::Forall ? both(made, provided(counts, body)) : either(made, both(counts, body));
    });
    return made;
  }

  const EvaluationPoint* place_;
  Count& count_;
  Regions& regions_;
  std::map<Integer, z3::expr> variables_;
  std::map<Integer, const Receiver*> receivers_;
  /// Whether the current set need only be right about processes.
  bool clipped_ = false;
};

}  // namespace

z3::expr value_of(const Expr& expr, const EvaluationPoint& place, Count& count) {
  return RegionDomain(&place, place.view.variables, count).of(expr);
}

z3::expr value_of(const Expr& expr, const std::map<Integer, z3::expr>& variables, Count& count) {
  return RegionDomain(nullptr, variables, count).of(expr);
}

}  // namespace heardof::regions
