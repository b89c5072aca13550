// A small-model argument for the variable of a union over a range without an end, called an open variable. It may be a
// crash round, be compared with a bounded number, a round or another such variable up to a bounded offset, or stand
// under a remainder. Sort the values of the variables. Where two neighbours lie above all constants and all rounds in
// question, and more than gap + modulus apart, lowering the upper ones by the modulus changes no comparison and no
// remainder. So values up to max(base, rounds) + count * (gap + modulus) give every instance there is on those rounds.
#include "analysis/open_instances.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

namespace heardof {
namespace {

constexpr Integer the_round = -1;

/// A sum of open variables and the round, with integer coefficients, plus a rest of bounded magnitude.
struct Offset {
  std::map<Integer, Integer> coefficients;
  Real rest = 0;
};

class Uses {
 public:
  Clocks clocks;

  void term(const Term& t, const BoundsScope& outer, std::uint64_t open) {
    const BoundsScope spans = t->binders.empty() ? outer : scope_of(t, outer);
    for (const Binder& binder : t->binders) {
      open &= ~bit_of(binder.id);
      if (t->form != Form::Open) continue;
      open |= bit_of(binder.id);
      ++clocks.count;
      clocks.base = std::max(clocks.base, small(binder.from, t->expr));
    }
    if (t->form == Form::Crash && (t->expr->reads.variables & open) != 0) {
      difference(t->expr, apply(Op::CurrentRound, {}), spans, open);
    } else if (t->expr) {
      expr(t->expr, spans, open);
    }
    if (t->form == Form::MinimalOblivious && (t->variables & open) != 0) {
      throw InputError("minimal_oblivious reads all rounds, so it cannot depend on the variable of an open range",
                       t->where);
    }
    for (const Term& part : t->parts) term(part, spans, open);
  }

 private:
  [[noreturn]] static void refuse(const Expr& e) {
    throw InputError(
        "cannot show that this settles or repeats as the variable of the open range grows. Such a variable may be the "
        "round of crash_at, be compared with a number, r or another variable (give or take a constant), or stand "
        "under % by a constant; otherwise give the range an end",
        e->where);
  }

  static Integer small(Real value, const Expr& e) {
    if (!(std::abs(value) <= limits::rounds)) refuse(e);
    return static_cast<Integer>(std::ceil(value));
  }

  void expr(const Expr& e, const BoundsScope& spans, std::uint64_t open) {
    if ((e->reads.variables & open) == 0) return;
    const std::vector<Expr>& args = e->args;
    if (e->op == Op::In) {
      if (args[1]->op != Op::Range) return difference(args[0], args[1], spans, open);
      for (const Expr& end : args[1]->args) difference(args[0], end, spans, open);
      return;
    }
    if ((e->op == Op::Equal || e->op == Op::AtMost) && args[0]->type == Type::Number)
      return difference(args[0], args[1], spans, open);
    if (e->op == Op::Modulo && args[1]->constant() && args[1]->number != 0) {
      clocks.modulus = small(std::lcm(clocks.modulus, small(args[1]->number, e)), e);
      return polynomial(args[0], spans, open);
    }
    if (e->binds()) {
      expr(args[0], spans, open);
      return expr(args[1], spans.inside(e), open & ~bit_of(e->number));
    }
    if (!e->is_function() && !operator_of(e->op).reads_messages() && e->op != Op::From) refuse(e);
    for (const Expr& arg : args) expr(arg, spans, open);
  }

  void polynomial(const Expr& e, const BoundsScope& spans, std::uint64_t open) {
    if (e->op == Op::Add || e->op == Op::Subtract || e->op == Op::Multiply) {
      for (const Expr& arg : e->args) polynomial(arg, spans, open);
    } else if (e->op != Op::Variable) {
      expr(e, spans, open);
    }
  }

  void collect(const Expr& e, Integer sign, const BoundsScope& spans, std::uint64_t open, Offset& offset) {
    if (e->op == Op::Add || e->op == Op::Subtract) {
      collect(e->args[0], sign, spans, open, offset);
      collect(e->args[1], e->op == Op::Add ? sign : -sign, spans, open, offset);
    } else if (e->op == Op::CurrentRound) {
      offset.coefficients[the_round] += sign;
    } else if (e->op == Op::Variable && (e->reads.variables & open) != 0) {
      offset.coefficients[e->number] += sign;
    } else {
      expr(e, spans, open);
      offset.rest += spans.of(e).magnitude();
    }
  }

  void difference(const Expr& a, const Expr& b, const BoundsScope& spans, std::uint64_t open) {
    Offset offset;
    collect(a, 1, spans, open, offset);
    collect(b, -1, spans, open, offset);
    Integer rising = 0;
    Integer falling = 0;
    bool reads_open = false;
    for (const auto& [id, coefficient] : offset.coefficients) {
      (coefficient > 0 ? rising : falling) += std::abs(coefficient);
      reads_open |= id != the_round;
    }
    if (!reads_open) return;
    if (rising > 1 || falling > 1) refuse(a);
    Integer& bound = rising + falling == 2 ? clocks.gap : clocks.base;
    bound = std::max(bound, small(offset.rest, a));
  }
};

// The furthest round that a term can look at when it is asked about `rounds` rounds.
Round reach(const Term& term, Round rounds, int n) {
  if (term->form == Form::HeardOf) rounds = horizon(rounds, term->body()->lookahead, n);
  Round most = rounds;
  for (const Term& part : term->parts) most = std::max(most, reach(part, rounds, n));
  return most;
}

Integer last_value(const Term& open, Round rounds, int n) {
  const Clocks clocks = clocks_of(open, BoundsScope(n));
  return std::max<Integer>(clocks.base, reach(open, rounds, n)) + clocks.count * (clocks.gap + clocks.modulus);
}

Real count_up_to(const Term& open, Integer last) {
  Real count = 1;
  for (const Binder& binder : open->binders) count *= static_cast<Real>(last - binder.from + 1);
  return count;
}

}  // namespace

BoundsScope scope_of(const Term& indexed, const BoundsScope& outer) {
  BoundsScope spans = outer;
  for (const Binder& binder : indexed->binders) {
    if (indexed->form == Form::Open) spans = spans.with(binder.id, Bounds::between(binder.from, unbounded));
  }
  return spans;
}

Clocks clocks_of(const Term& open, const BoundsScope& spans) {
  Uses uses;
  uses.term(open, spans, 0);
  return uses.clocks;
}

std::optional<std::vector<Term>> choices_of(const Term& choice, std::size_t most_members) {
  std::size_t members = 0;
  for (const Binder& binder : choice->binders) members += binder.universe.size();
  if (members > most_members) return std::nullopt;
  std::vector<Term> all;
  for (unsigned pattern = 0; pattern < 1U << members; ++pattern) {
    std::vector<Expr> values;
    unsigned bit = 0;
    for (const Binder& binder : choice->binders) {
      IntegerSet set;
      for (const Integer x : binder.universe) {
        if ((pattern >> bit++ & 1U) != 0) set.push_back(x);
      }
      values.push_back(constant_set(std::move(set)));
    }
    if (const auto body = instance(choice, values)) all.push_back(*body);
  }
  return all;
}

bool within_instance_limit(const Term& term, Round rounds, int n) {
  return !any_subterm(term, [&](const TermNode& t) {
    if (t.form != Form::Open || t.variables != 0) return false;
    const Term open = indexed(Form::Open, t.binders, t.expr, t.body(), t.where);
    return count_up_to(open, last_value(open, rounds, n)) > limits::union_instances;
  });
}

const std::vector<Term>& Instances::of(const Term& open, Round rounds) {
  Known& known = known_[open];
  if (const auto found = known.by_rounds.find(rounds); found != known.by_rounds.end()) return found->second;

  const Integer last = last_value(open, rounds, n_);
  std::vector<Integer> values;
  for (const Binder& binder : open->binders) values.push_back(binder.from);
  if (count_up_to(open, last) > limits::union_instances) {
    throw InputError(
        Code::Limit,
        fmt::format("over {} rounds this union is past the limit of {} instances", rounds, limits::union_instances),
        open->where);
  }
  std::vector<Term> all;
  for (std::size_t digit = 0; digit < values.size();) {
    const auto [entry, fresh] = known.by_values.try_emplace(values);
    if (fresh) {
      std::vector<Expr> constants;
      constants.reserve(values.size());
      for (const Integer value : values) constants.push_back(number(value));
      entry->second = instance(open, constants);
    }
    if (entry->second) all.push_back(*entry->second);
    for (digit = 0; digit < values.size() && ++values[digit] > last; ++digit) values[digit] = open->binders[digit].from;
  }
  return known.by_rounds[rounds] = std::move(all);
}

}  // namespace heardof
