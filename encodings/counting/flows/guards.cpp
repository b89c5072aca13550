#include "encodings/counting/flows/guards.hpp"

#include <map>
#include <tuple>
#include <utility>

#include "encodings/counting/arithmetic_domain.hpp"

namespace heardof::flows {
namespace {

int shifted(int position, int by) { return std::abs(position) == far ? position : position + by; }

SymbolicRound later(const SymbolicRound& place, int by) {
  return {{shifted(place.within.first, by), shifted(place.within.last, by)}, place.round + by, place.ahead + by};
}

// Linear arithmetic with the round, `self` and the numbers of senders as further terms. A set of senders is known only
// by a bound, so it is accepted only where the polarity is positive: there a bound on it bounds the whole condition.
class ThresholdDomain final : public ArithmeticDomain {
 public:
  ThresholdDomain(SymbolicRound now, std::optional<z3::expr> self, const Sight& sight, const Window& window,
                  const Sizes& sizes)
      : ArithmeticDomain(sizes), now_(std::move(now)), self_(std::move(self)), sight_(sight), window_(window) {}

  z3::expr with(Integer id, const SymbolicRound& value, const Expr& body) const {
    ThresholdDomain inner = *this;
    inner.variables_.insert_or_assign(id, value);
    return inner.truth(body);
  }

 private:
  void refuse(const Expr& e) override {
    if (e->reads.heard) throw Uncountable("a condition that is no threshold on the number of senders", e->where);
    if (e->binds()) throw Uncountable("a sum or a quantifier over something other than rounds", e->where);
    ArithmeticDomain::refuse(e);
  }

  Value round(const Expr& /*e*/) override { return now_.round; }

  Value self(const Expr& e) override {
    if (!self_) throw Uncountable("a rule that tells processes apart", e->where);
    return *self_;
  }

  Value bound_integer(const Expr& e) override {
    if (!variables_.contains(e->number)) unsupported(e);
    return variables_.at(e->number).round;
  }

  // The table gives a product or a quotient no polarity, but with a constant it has that constant's sign.
  Value integer(const Expr& e) override {
    for (const int i : {0, 1}) {
      if (!e->reads.heard || (e->op != Op::Multiply && (e->op != Op::Divide || i == 0)) || !e->args[i]->constant())
        continue;
      const Scoped polarity(polarity_, polarity_ * (e->args[i]->number >= 0 ? Polarity::Positive : Polarity::Negative));
      const Value left = integer(e->args[0]);
      return calculate(e, left, integer(e->args[1]));
    }
    return ArithmeticDomain::integer(e);
  }

  Value size(const Expr& e) override { return e->reads.heard ? count(e->args[0]) : ArithmeticDomain::size(e); }

  Value member(const Expr& e) override {
    if (!e->reads.heard) return ArithmeticDomain::member(e);
    if (e->args[0]->op != Op::Self) throw Uncountable("a condition that names a sender", e->where);
    return sight_.own(read(e->args[1]));
  }

  Value subset(const Expr& e) override {
    if (!e->reads.heard || !everyone(e->args[0])) unsupported(e);
    return count(e->args[1]) >= sizes_.n();
  }

  // There are at most n senders and at least none, so an equation with either extreme is a threshold.
  Value equal(const Expr& e) override {
    if (!e->reads.heard) return ArithmeticDomain::equal(e);
    for (const int i : {0, 1}) {
      const Expr& extreme = e->args[i];
      const Expr& other = e->args[1 - i];
      if (everyone(extreme)) return count(other) >= sizes_.n();
      if (is_n(extreme) && other->op == Op::Size) return size(other) >= sizes_.n();
      if (extreme->type != Type::Set || !extreme->constant() || !extreme->set.empty()) continue;
      const Scoped polarity(polarity_, polarity_ * Polarity::Negative);
      return count(other) <= 0;
    }
    unsupported(e);
  }

  [[nodiscard]] bool is_n(const Expr& e) const {
    if (e->op == Op::Parameter) return e->number == 0;
    return e->constant() && e->type == Type::Number && z3::eq(sizes_.n(), sizes_.n().ctx().int_val(e->number));
  }

  [[nodiscard]] bool everyone(const Expr& e) const {
    if (e->op == Op::Range) return same(e->args[0], number(1)) && is_n(e->args[1]);
    return is_everyone(e, static_cast<int>(e->set.size())) && is_n(number(std::ssize(e->set)));
  }

  /// A round as r or a variable, and a constant that is added to it.
  [[nodiscard]] std::pair<Expr, int> offset(const Expr& e) const {
    if (e->op == Op::CurrentRound || (e->op == Op::Variable && variables_.contains(e->number))) return {e, 0};
    for (const int i : {1, 0}) {
      if (e->op != Op::Add && (e->op != Op::Subtract || i == 0)) break;
      const Expr& amount = e->args[i];
      if (!amount->constant() || amount->number < -limits::lookahead || amount->number > limits::lookahead) continue;
      const auto [origin, by] = offset(e->args[1 - i]);
      const int sum = by + static_cast<int>(e->op == Op::Add ? amount->number : -amount->number);
      if (std::abs(sum) <= limits::lookahead) return {origin, sum};
    }
    throw Uncountable("a round that is not r, or a later round, plus a small constant", e->where);
  }

  [[nodiscard]] SymbolicRound place(const Expr& e) const {
    const auto [origin, by] = offset(e);
    return later(origin->op == Op::CurrentRound ? now_ : variables_.at(origin->number), by);
  }

  /// The first and the last round that a set of senders is gathered from. The last is null if there is none.
  [[nodiscard]] std::pair<Expr, Expr> ends(const Expr& set) const {
    if (set->op == Op::Heard) return {set->args[0], set->args[0]};
    if (set->op == Op::HeardIn && set->args[0]->op == Op::From) return {set->args[0]->args[0], nullptr};
    if (set->op == Op::HeardIn && set->args[0]->op == Op::Range) return {set->args[0]->args[0], set->args[0]->args[1]};
    if (set->op == Op::Unite) {
      auto low = ends(set->args[0]);
      auto high = ends(set->args[1]);
      const Expr origin = offset(low.first).first;
      const auto aligned = [&](const Expr& e) { return !e || same(offset(e).first, origin); };
      const auto by = [&](const Expr& e) { return e ? offset(e).second : far; };
      if (by(high.first) < by(low.first)) std::swap(low, high);
      if (aligned(low.first) && aligned(low.second) && aligned(high.first) && aligned(high.second) &&
          by(high.first) <= by(low.second) + 1) {
        return {low.first, by(high.second) > by(low.second) ? high.second : low.second};
      }
    }
    throw Uncountable("a set other than the senders of consecutive rounds", set->where);
  }

  Span read(const Expr& set) {
    if (polarity_ == Polarity::Mixed) unsupported(set);
    const auto [from, to] = ends(set);
    if (polarity_ != Polarity::Positive)
      throw Uncountable("a condition that one more message can make false", set->where);
    const SymbolicRound first = place(from);
    const Span last = to ? place(to).within : Span{far, far};
    if (first.ahead < 0) throw Uncountable("a condition that reads a past round", set->where);
    return sight_.upper_bound ? Span{first.within.first, last.last} : Span{first.within.last, last.first};
  }

  Value count(const Expr& set) { return sight_.senders(read(set)); }

  Value quantified(const Expr& e) override {
    if (!e->reads.heard) unsupported(e);
    const Expr& domain = e->args[0];
    z3::expr_vector cases(sizes_.session.z3());
    if (domain->op == Op::Range && same(offset(domain->args[0]).first, offset(domain->args[1]).first)) {
      const int more = offset(domain->args[1]).second - offset(domain->args[0]).second;
      for (int i = 0; i <= more; ++i) cases.push_back(with(e->number, later(place(domain->args[0]), i), e->args[1]));
      return e->op == Op::Exists ? z3::mk_or(cases) : z3::mk_and(cases);
    }
    if (domain->op != Op::From || e->op != Op::Exists || polarity_ != Polarity::Positive)
      throw Uncountable("a quantifier other than one over a few rounds, or 'exists' over the later ones", e->where);
    const SymbolicRound from = place(domain->args[0]);
    const auto add = [&](Span within, const z3::expr& round) {
      cases.push_back(round >= from.round && with(e->number, {within, round, from.ahead}, e->args[1]));
    };
    const int first = sight_.upper_bound ? from.within.first : from.within.last;
    for (int i = std::max(first, 1); i <= window_.last + 1; ++i) add({i, i}, window_.base + i);
    if (sight_.upper_bound) {
      add({std::max(first, window_.last + 2), far}, fresh_integer(sizes_.session, "later"));
      if (first <= 0) add({first, 0}, fresh_integer(sizes_.session, "earlier"));
    }
    return z3::mk_or(cases);
  }

  SymbolicRound now_;
  std::optional<z3::expr> self_;
  const Sight& sight_;
  const Window& window_;
  std::map<Integer, SymbolicRound> variables_;
};

}  // namespace

z3::expr condition_on(const Expr& condition, const SymbolicRound& now, const std::optional<z3::expr>& self,
                      const Sight& sight, const Window& window, const Sizes& sizes) {
  sizes.session.poll();
  return ThresholdDomain(now, self, sight, window, sizes).truth(condition);
}

Guards::Guards(Term strategy, Sizes sizes) : strategy_(std::move(strategy)), sizes_(std::move(sizes)) {
  for (const Term& part : strategy_->form == Form::Union ? strategy_->parts : std::vector{strategy_}) {
    if (part->form == Form::Jump) jumps_.push_back(part);
  }
  // Reading every part once finds those that are in the way.
  z3::context& z3 = sizes_.session.z3();
  const Window window{1, z3.int_val(0)};
  const auto senders = [&](Span span) {
    reads_ahead_ |= span.last > 1;
    return sizes_.n();
  };
  const auto own = [&](Span) {
    reads_own_ = true;
    return z3.bool_val(true);
  };
  std::ignore = allow(window.at(1), window.at(2), true, {true, senders, own}, window);
  reads_ahead_ |= jumps();
}

z3::expr Guards::step(const Term& term, const SymbolicRound& now, const Sight& sight, const Window& window) const {
  z3::context& z3 = sizes_.session.z3();
  if (term->form == Form::When) return condition_on(term->expr, now, std::nullopt, sight, window, sizes_);
  if (std::find(jumps_.begin(), jumps_.end(), term) != jumps_.end()) return z3.bool_val(false);
  if (term->form != Form::Union && term->form != Form::Intersection)
    throw Uncountable("a strategy other than 'wait', 'when' and 'jump' under '|' and '&'", term->where);
  z3::expr_vector parts(z3);
  for (const Term& part : term->parts) parts.push_back(step(part, now, sight, window));
  return term->form == Form::Union ? z3::mk_or(parts) : z3::mk_and(parts);
}

z3::expr Guards::jump(const SymbolicRound& from, const SymbolicRound& to, const Sight& sight,
                      const Window& window) const {
  sizes_.session.poll();
  z3::expr_vector ways(sizes_.session.z3());
  const ThresholdDomain domain(from, std::nullopt, sight, window, sizes_);
  for (const Term& term : jumps_) ways.push_back(domain.with(term->binders[0].id, to, term->expr));
  return z3::mk_or(ways);
}

z3::expr Guards::allow(const SymbolicRound& from, SymbolicRound to, bool adjacent, const Sight& sight,
                       const Window& window) const {
  to.ahead = 1;
  const z3::expr by_jump = jump(from, to, sight, window);
  return adjacent ? step(strategy_, from, sight, window) || by_jump : by_jump;
}

z3::expr Guards::block(const SymbolicRound& now, const Sight& sight, const Window& window) const {
  z3::expr moves = step(strategy_, now, sight, window);
  for (int i = now.within.last + 1; jumps() && i <= window.last + 2; ++i)
    moves = moves || jump(now, {{i, i}, window.base + i, 1}, sight, window);
  return !moves;
}

// A state holds finitely many messages, so from some round on it holds none.
z3::expr Guards::boundless() const {
  constexpr int distant = 1 << 20;
  z3::context& z3 = sizes_.session.z3();
  const Window window{1, fresh_integer(sizes_.session, "base")};
  const SymbolicRound to{{2 * distant, far}, fresh_integer(sizes_.session, "target"), 1};
  const Sight sight{true, [&](Span span) { return span.first < distant ? sizes_.n() : z3.int_val(0); },
                    [&](Span span) { return z3.bool_val(span.first < distant); }};
  z3::expr least = window.base + 2 * distant;
  for (const z3::expr& value : sizes_.values) least = least + distant * value;
  return window.base >= 0 && to.round >= least && jump(window.at(1), to, sight, window);
}

}  // namespace heardof::flows
