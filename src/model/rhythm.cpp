// An abstract interpretation. With the inputs held fixed, each number satisfies
//   value(r + period) = value(r) + drift    for r >= settle.
// Sums and constant multiples keep that shape, division by d stretches the period d times, and a remainder removes the
// drift. A comparison without drift repeats. One with drift is constant once the lines that bound it have left zero.
#include "model/rhythm.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/evaluate.hpp"

namespace heardof {
namespace {

constexpr Integer saturated = Integer{1} << 30;

struct Irregular {};

struct Trend {
  Rhythm rhythm;
  Integer drift = 0;
};

Integer exact(Op op, Integer a, Integer b) {
  const auto result = arithmetic(op, a, b);
  if (!result || *result > saturated * saturated || *result < -saturated * saturated) throw Irregular();
  return *result;
}

Integer whole(Real value) {
  if (!(std::abs(value) < saturated)) throw Irregular();
  return static_cast<Integer>(std::ceil(value));
}

Trend combine(Op op, const Trend& a, const Trend& b) {
  const Rhythm both = a.rhythm & b.rhythm;
  whole(both.period);
  return {both, exact(op, exact(Op::Multiply, a.drift, both.period / a.rhythm.period),
                      exact(Op::Multiply, b.drift, both.period / b.rhythm.period))};
}

Rhythm stretched(const Rhythm& rhythm, Integer factor) {
  return {rhythm.settle, whole(static_cast<Real>(rhythm.period) * std::abs(static_cast<Real>(factor)))};
}

// The rhythm of the sign of a difference.
Rhythm sign_of(const Trend& trend, const Span& span) {
  if (trend.drift == 0) return trend.rhythm;
  const Line line = trend.drift > 0 ? span.low : Line{-span.high.slope, -span.high.offset};
  if (line.slope <= 0) throw Irregular();
  return {std::max<Integer>(1, whole(std::floor(-line.offset / line.slope) + 1)), 1};
}

class Analysis {
 public:
  Analysis(const Spans& spans, std::uint64_t opaque, Memory& memory)
      : spans_(spans), opaque_(opaque), memory_(memory) {}

  // For a Boolean, a bounded set or a number without drift.
  Rhythm steady(const Expr& e) {
    const std::vector<Expr>& args = e->args;
    if (e->type == Type::Number) {
      const Trend found = trend(e);
      if (found.drift != 0) throw Irregular();
      return found.rhythm;
    }
    switch (e->op) {
      case Op::Heard: return heard(args[0]);
      case Op::Equal:
      case Op::AtMost: return args[0]->type == Type::Number ? compare(args[0], args[1]) : all_steady(e);
      case Op::In: return member(args[0], args[1]);
      case Op::Intersect:
        if (!spans_.of(args[0]).bounded()) return steady(args[1]) & clipped(args[0], spans_.of(args[1]));
        [[fallthrough]];
      case Op::Without:
      case Op::Subset: return steady(args[0]) & clipped(args[1], spans_.of(args[0]));
      case Op::Forall:
      case Op::Exists:
        if (!over_history(e)) return quantified(e);
        return e->reads.variables != 0 || args[1]->reads.round ? recall(e) : tally(e, 1);
      default: return all_steady(e);
    }
  }

 private:
  [[nodiscard]] bool hidden(const Expr& e) const { return (e->reads.variables & opaque_) != 0; }

  Rhythm all_steady(const Expr& e) {
    Rhythm all;
    for (const Expr& arg : e->args) all = all & steady(arg);
    return all;
  }

  Trend trend(const Expr& e) {
    const std::vector<Expr>& args = e->args;
    switch (e->op) {
      case Op::CurrentRound: return {{}, 1};
      case Op::Variable:
        if ((recalled_ & bit_of(e->number)) != 0) throw Irregular();
        return variables_.at(e->number);
      case Op::Add:
      case Op::Subtract: return combine(e->op, trend(args[0]), trend(args[1]));
      case Op::Multiply:
        for (const int side : {0, 1}) {
          if (!args[side]->constant()) continue;
          const Trend other = trend(args[1 - side]);
          return {other.rhythm, exact(Op::Multiply, other.drift, args[side]->number)};
        }
        break;
      case Op::Divide:
        if (args[1]->constant() && args[1]->number > 0) {
          const Trend top = trend(args[0]);
          return top.drift == 0 ? top : Trend{stretched(top.rhythm, args[1]->number), top.drift};
        }
        break;
      case Op::Modulo:
        if (args[1]->constant() && args[1]->number != 0) return {residue(args[0], args[1]->number), 0};
        break;
      case Op::Sum: return {quantified(e), 0};
      default: break;
    }
    return {all_steady(e), 0};
  }

  Rhythm residue(const Expr& e, Integer modulus) {
    if (e->op == Op::Add || e->op == Op::Subtract || e->op == Op::Multiply) {
      return residue(e->args[0], modulus) & residue(e->args[1], modulus);
    }
    const Trend found = trend(e);
    return found.drift == 0 ? found.rhythm : stretched(found.rhythm, modulus);
  }

  Rhythm compare(const Expr& a, const Expr& b) {
    if (over_history(a)) return capped(a, b);
    if (over_history(b)) return capped(b, a);
    const Trend difference = combine(Op::Subtract, trend(a), trend(b));
    if (hidden(a) || hidden(b)) return difference.rhythm;
    return sign_of(difference, spans_.of(a) - spans_.of(b));
  }

  // The rhythm of where `x` stands relative to the numbers in a bounded span.
  Rhythm against(const Expr& x, const Span& span) {
    if (!span.bounded()) throw Irregular();
    return sign_of(trend(x), spans_.of(x) - Span::between(span.least(), span.most()));
  }

  Rhythm member(const Expr& x, const Expr& set) {
    if (set->op == Op::Range) return compare(set->args[0], x) & compare(x, set->args[1]);
    if (spans_.of(x).bounded()) return steady(x) & clipped(set, spans_.of(x));
    return steady(set) & (hidden(x) ? trend(x).rhythm : against(x, spans_.of(set)));
  }

  // The rhythm of the part of a set that lies in a bounded span.
  Rhythm clipped(const Expr& set, const Span& span) {
    const bool listed = set->op == Op::SetOf || set->op == Op::Range;
    if (!listed && set->op != Op::Unite && set->op != Op::Intersect && set->op != Op::Without) return steady(set);
    Rhythm all;
    for (const Expr& arg : set->args) all = all & (listed ? against(arg, span) : clipped(arg, span));
    return all;
  }

  Rhythm heard(const Expr& round) {
    if (round->op == Op::Variable && (recalled_ & bit_of(round->number)) != 0) return {};
    const Trend found = trend(round);
    const Span span = spans_.of(round);
    if (found.drift == 0) {
      memory_.anchor = std::max(memory_.anchor, static_cast<Round>(whole(span.most())));
      return found.rhythm & Rhythm{std::max(1, memory_.anchor), 1};
    }
    if (found.drift != found.rhythm.period) throw Irregular();
    const Integer back = std::max<Integer>(0, whole((Span{{1, 0}, {1, 0}} - span).most()));
    memory_.depth = std::max(memory_.depth, static_cast<Round>(back));
    return found.rhythm & Rhythm{back + 1, 1};
  }

  // A binder ranges over a set that repeats, or over a window that slides with the round.
  Rhythm quantified(const Expr& e) {
    const Expr& domain = e->args[0];
    Trend moving;
    if (domain->op == Op::Range) {
      const Trend low = trend(domain->args[0]);
      const Trend width = combine(Op::Subtract, trend(domain->args[1]), low);
      if (width.drift != 0) throw Irregular();
      moving = combine(Op::Add, low, width);
    } else {
      moving.rhythm = steady(domain);
    }
    return moving.rhythm & inside(e, spans_.inside(e), moving).steady(e->args[1]);
  }

  Analysis inside(const Expr& binder, const Spans& spans, const Trend& moving) {
    Analysis inner(spans, opaque_ & ~bit_of(binder->number), memory_);
    inner.variables_ = variables_;
    inner.recalled_ = recalled_ & ~bit_of(binder->number);
    inner.variables_.at(binder->number) = moving;
    return inner;
  }

  // Whether `e` binds a variable over constant..r-c.
  [[nodiscard]] bool over_history(const Expr& e) const {
    if (!e->binds() || e->args[0]->op != Op::Range || !e->args[0]->args[0]->constant()) return false;
    const Span end = spans_.of(e->args[0]->args[1]);
    return end.low.slope == 1 && end.high.slope == 1 && end.low.offset == end.high.offset && end.low.offset <= 0;
  }

  // A sum that never falls, compared with a bounded number, matters only up to that number's bound.
  Rhythm capped(const Expr& sum, const Expr& other) {
    if (spans_.inside(sum).of(sum->args[1]).least() < 0) throw Irregular();
    return tally(sum, std::max<Integer>(1, whole(spans_.of(other).most()) + 1)) & steady(other);
  }

  // The body may read the present, but the variable only as heard(i).
  Rhythm recall(const Expr& e) {
    const auto first = static_cast<Round>(whole(e->args[0]->args[0]->number));
    const auto lag = static_cast<Round>(whole(-spans_.of(e->args[0]->args[1]).low.offset));
    if (first < 1) throw Irregular();
    Analysis body = inside(e, spans_.inside(e), {});
    body.recalled_ |= bit_of(e->number);
    memory_.recalls.push_back({first, lag});
    memory_.depth = std::max(memory_.depth, lag);
    return body.steady(e->args[1]) & Rhythm{Integer{first} + lag, 1};
  }

  // Each round adds one term, which reads a window of its own and neither the current round nor an outer variable.
  Rhythm tally(const Expr& e, Integer cap) {
    const Expr& body = e->args[1];
    if (e->reads.variables != 0 || body->reads.round) throw Irregular();
    const Span end = spans_.of(e->args[0]->args[1]);
    const Integer first = e->args[0]->args[0]->number;
    const Integer lag = whole(-end.low.offset);
    const Spans sliding = spans_.with(e->number, end);
    if (first < 1 || lookahead_of(body, sliding) > 0) throw Irregular();
    const std::size_t before = memory_.tallies.size();
    const Rhythm rhythm = inside(e, sliding, {{}, 1}).steady(body);
    if (memory_.tallies.size() != before || memory_.anchor != 0) throw Irregular();
    memory_.tallies.push_back({e, cap});
    return rhythm & Rhythm{whole(first) + lag, 1};
  }

  Spans spans_;
  std::uint64_t opaque_;
  std::uint64_t recalled_ = 0;
  Memory& memory_;
  std::array<Trend, 64> variables_{};
};

}  // namespace

Rhythm operator&(const Rhythm& a, const Rhythm& b) {
  return {std::min(saturated, std::max(a.settle, b.settle)), std::min(saturated, std::lcm(a.period, b.period))};
}

std::optional<Memory> memory_of(const Expr& condition, const Spans& spans, std::uint64_t opaque) {
  try {
    Memory memory;
    memory.rhythm = Analysis(spans, opaque, memory).steady(condition);
    if (memory.rhythm.last() < saturated) return memory;
  } catch (const Irregular&) {
    return std::nullopt;
  }
  return std::nullopt;
}

}  // namespace heardof
