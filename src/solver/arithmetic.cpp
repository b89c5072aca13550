#include "solver/arithmetic.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace heardof {

Arithmetic::Arithmetic(Session& session, std::string purpose)
    : session_(session), purpose_(std::move(purpose)), solver_(session.z3(), z3::solver::simple()) {
  solver_.set("ctrl_c", false);
}

void Arithmetic::require(const z3::expr& formula) { solver_.add(formula); }

std::optional<z3::model> Arithmetic::solve(const z3::expr& extra) {
  session_.poll();
  ++session_.statistics.queries;
  const auto start = Clock::now();
  z3::check_result result = z3::unknown;
  std::string reason;
  std::optional<z3::model> model;
  try {
    solver_.set("timeout",
                static_cast<unsigned>(std::clamp(session_.seconds_left().value_or(2e6) * 1000 + 1, 1.0, 2e9)));
    solver_.push();
    solver_.add(extra);
    result = solver_.check();
    if (result == z3::unknown) reason = solver_.reason_unknown();
    if (result == z3::sat) model = solver_.get_model();
    if (session_.record && result != z3::unknown) {
      session_.record(
          fmt::format("; heardof: {}\n(set-logic ALL)\n{}", purpose_, solver_.to_smt2(model ? "sat" : "unsat")));
    }
    solver_.pop();
  } catch (const z3::exception& error) {
    result = z3::unknown;
    reason = error.msg();
  }
  session_.statistics.solve_seconds += seconds_since(start);
  if (result != z3::unknown) return model;
  if (session_.seconds_left().value_or(1) < 0.01) throw OutOfTime();
  throw GaveUp("Z3 answered unknown: " + reason);
}

z3::expr fresh_integer(Session& session, const std::string& role) {
  return session.z3().int_const(fmt::format("{}_{}", role, ++session.unknowns).c_str());
}

z3::expr fresh_boolean(Session& session, const std::string& role) {
  return session.z3().bool_const(fmt::format("{}_{}", role, ++session.unknowns).c_str());
}

std::int64_t value_in(const z3::model& model, const z3::expr& integer) {
  std::int64_t value = 0;
  if (!model.eval(integer, true).is_numeral_i64(value)) throw GaveUp("a number in Z3's model does not fit in 64 bits");
  return value;
}

bool holds_in(const z3::model& model, const z3::expr& formula) { return model.eval(formula, true).is_true(); }

}  // namespace heardof
