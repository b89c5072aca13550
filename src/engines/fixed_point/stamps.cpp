// A data abstraction that keeps only the order of stamps: variables that are only copied, compared, and assigned the
// clock, which is a function of the round that never falls. Every later value of a stamp is a present one, a constant,
// or a later value of the clock. Once the rounds repeat, the clock is past the constants, no stamp is past the clock,
// and the phase (the round's place in the period) says when the clock moves. So the ranks of the stamps and the phase
// decide every later comparison. Before the rounds repeat, nothing is replaced.
#include "engines/fixed_point/stamps.hpp"

#include <algorithm>
#include <utility>

namespace heardof {
namespace {

struct NotByOrder {};

constexpr Integer small_number = 1 << 12;

// For an expression that makes a clock of r by sums with constants and divisions: the product of the divisors.
std::optional<Integer> clock_period(const Expr& e) {
  if (e->op == Op::CurrentRound) return 1;
  if (e->op != Op::Add && e->op != Op::Subtract && e->op != Op::Divide) return std::nullopt;
  const bool swapped = e->op == Op::Add && e->args[0]->constant();
  const Expr& fixed = e->args[swapped ? 0 : 1];
  const auto period = clock_period(e->args[swapped ? 1 : 0]);
  if (!period || *period > small_number || !fixed->constant() || fixed->number > small_number ||
      fixed->number < (e->op == Op::Divide ? 1 : -small_number))
    return std::nullopt;
  return e->op == Op::Divide ? *period * fixed->number : *period;
}

Integer clock_at(const Expr& clock, Round round) {
  Scene scene;
  scene.round = round;
  return evaluate(clock, scene).number;
}

class StampFinder {
 public:
  StampFinder(const Invariance& claim, int n) : claim_(claim), n_(n) {}

  Stamps run() {
    Algorithm algorithm = *claim_.algorithm;
    for (std::size_t known = 1; std::exchange(known, found_.variables.size()) != found_.variables.size();) {
      for (const std::vector<Step>& block : algorithm.blocks) find_variables(block);
    }
    for (std::vector<Step>& block : algorithm.blocks) rewrite(block);
    for (const Integer variable : found_.variables) {
      for (const Process p : processes(n_)) {
        note_constant(first_values(algorithm.variables[variable], p, n_).back());
      }
    }
    if (!found_.clock || reads_a_stamp(claim_.condition)) throw NotByOrder();
    found_.cycle.period = clock_period(found_.clock).value();
    while (clock_at(found_.clock, static_cast<Round>(found_.cycle.settle)) <= found_.greatest_constant) {
      if (++found_.cycle.settle > small_number) throw NotByOrder();
    }
    found_.without_clock = claim_;
    found_.without_clock.algorithm = std::make_shared<const Algorithm>(std::move(algorithm));
    return found_;
  }

 private:
  void note_constant(Integer x) { found_.greatest_constant = std::max(found_.greatest_constant, x); }

  [[nodiscard]] bool is_stamp(const Expr& e) const {
    return e->op == Op::Stored && found_.variables.contains(e->number);
  }
  [[nodiscard]] bool reads_a_stamp(const Expr& e) const {
    return is_stamp(e) || std::any_of(e->args.begin(), e->args.end(), [&](const Expr& a) { return reads_a_stamp(a); });
  }
  [[nodiscard]] bool yields_a_stamp(const Expr& e, bool or_the_clock) const {
    if (e->op == Op::If) return yields_a_stamp(e->args[1], or_the_clock) || yields_a_stamp(e->args[2], or_the_clock);
    return is_stamp(e) || (or_the_clock && clock_period(e));
  }

  void find_variables(const std::vector<Step>& steps) {
    for (const Step& step : steps) {
      if (step.kind == Step::Kind::Assign && !claim_.algorithm->variables[step.variable].domain &&
          yields_a_stamp(step.expr, true))
        found_.variables.insert(step.variable);
      find_variables(step.then);
      find_variables(step.otherwise);
    }
  }

  void rewrite(std::vector<Step>& steps) {
    for (Step& step : steps) {
      const bool stamped = step.kind != Step::Kind::Branch && found_.variables.contains(step.variable);
      if (stamped && step.kind == Step::Kind::Choose) throw NotByOrder();
      step.expr = stamped ? as_stamp(step.expr) : as_other(step.expr);
      rewrite(step.then);
      rewrite(step.otherwise);
    }
  }

  // The clock becomes a stamp, so that nothing around it is folded away.
  Expr as_stamp(const Expr& e) {
    if (e->op == Op::If) return with_args(e, {as_other(e->args[0]), as_stamp(e->args[1]), as_stamp(e->args[2])});
    if (is_stamp(e)) return e->args.empty() ? e : with_args(e, {as_other(e->args[0])});
    if (e->constant()) {
      note_constant(e->number);
      return e;
    }
    if (!clock_period(e) || (found_.clock && !same(e, found_.clock))) throw NotByOrder();
    found_.clock = e;
    return stored(*found_.variables.begin(), Type::Number, nullptr, e->where);
  }

  Expr as_other(const Expr& e) {
    if (is_stamp(e)) throw NotByOrder();
    std::vector<Expr> args = e->args;
    const bool compares = (e->op == Op::Equal || e->op == Op::AtMost) &&
                          (yields_a_stamp(args[0], false) || yields_a_stamp(args[1], false));
    for (Expr& arg : args) arg = compares ? as_stamp(arg) : as_other(arg);
    return with_args(e, std::move(args));
  }

  const Invariance& claim_;
  int n_;
  Stamps found_;
};

}  // namespace

std::optional<Stamps> stamps_of(const Invariance& claim, int n) try {
  return StampFinder(claim, n).run();
} catch (const NotByOrder&) {
  return std::nullopt;
}

Configuration ranked(Configuration state, Round round, const Stamps& stamps) {
  if (round < stamps.cycle.settle) return state;
  std::set<Integer> values{clock_at(stamps.clock, round + 1)};
  for (const Locals& own : state) {
    for (const Integer variable : stamps.variables) values.insert(own[variable]);
  }
  for (Locals& own : state) {
    for (const Integer variable : stamps.variables) {
      Integer& stamp = own[variable];
      if (stamp > stamps.greatest_constant)
        stamp = stamps.greatest_constant + std::distance(values.find(stamp), values.end());
    }
  }
  return state;
}

}  // namespace heardof
