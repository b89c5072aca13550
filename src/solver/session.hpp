// What the queries of one check share: Z3, the count of work, the user's timeout, and statistics.
//
// Budgets are in units of work and not in seconds, so that a verdict does not depend on the speed of the machine or on
// what else it is doing. A unit is a few steps of Z3's own resource counter, a gate, or a step of an explicit search.
// The weights make it about a microsecond on a current machine.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>

#include "terms/error.hpp"

namespace z3 {
class context;
class solver;
}  // namespace z3

namespace heardof {

using Work = std::int64_t;
inline constexpr Work thousand = 1000;
inline constexpr Work million = 1000 * thousand;
/// More than any check can do, with room to multiply it.
inline constexpr Work unlimited = std::numeric_limits<Work>::max() / 64;

using Clock = std::chrono::steady_clock;
inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

struct Statistics {
  std::int64_t queries = 0;
  std::int64_t refinements = 0;
  /// Of the largest query.
  std::int64_t variables = 0;
  std::int64_t clauses = 0;
  double solve_seconds = 0;
};

/// Unwinds to the `Session::within` whose budget is spent. Nothing else catches it.
struct OutOfWork {};

/// The user's timeout has passed.
class OutOfTime : public std::runtime_error {
 public:
  OutOfTime() : std::runtime_error("the time limit was reached") {}
};

class Session {
 public:
  Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  z3::context& z3();

  /// From now on. This is the only way in which the clock reaches a check.
  void set_timeout(std::optional<double> seconds);

  /// Counts work. Throws OutOfWork and OutOfTime.
  void spend(Work work);
  /// Counts a small step, such as the making of one term of arithmetic.
  void poll() { spend(10); }
  [[nodiscard]] Work spent() const { return spent_; }

  /// Runs a task until it has done so much work, or has used that part of the time which the timeout leaves. Returns
  /// whether it finished. Whatever an unfinished task has changed may be half done.
  bool within(Work budget, const std::function<void()>& task, double part_of_timeout = 1);
  /// The same for work that comes after a verdict, which must not be lost to the timeout.
  bool optionally(Work budget, const std::function<void()>& task) { return within(budget, task, 0.4); }

  /// Runs `check`, a call of the solver, under the budget and the timeout, and says whether it found a model. A unit of
  /// work pays for `steps` of Z3's counter. Throws GaveUp, OutOfWork and OutOfTime, after which the solver must not be
  /// asked again.
  bool solve(z3::solver& solver, double steps, const std::function<int()>& check);

  Statistics statistics;
  /// How many arithmetic unknowns have been named.
  std::int64_t unknowns = 0;
  /// If set, receives each query as an SMT-LIB script.
  std::function<void(const std::string&)> record;

 private:
  std::unique_ptr<z3::context> z3_;
  Work spent_ = 0;
  Work limit_ = unlimited;
  /// Z3's resource counter, as it was last read.
  double steps_ = 0;
  std::optional<Clock::time_point> deadline_;
};

std::string z3_version();

}  // namespace heardof
