#include "solver/session.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include <z3++.h>

#include "solver/memory.hpp"

namespace heardof {

namespace {

// The counter belongs to the context, and so runs on from one solver to the next.
std::optional<double> steps_of(const z3::solver& solver) {
  const z3::stats stats = solver.statistics();
  for (unsigned i = stats.size(); i-- > 0;) {
    if (stats.key(i) == "rlimit count") return stats.is_uint(i) ? stats.uint_value(i) : stats.double_value(i);
  }
  return std::nullopt;
}

}  // namespace

Session::Session() = default;
Session::~Session() = default;

z3::context& Session::z3() {
  // Z3 crashes if it cannot get the memory to start.
  if (!z3_ && memory_is_short()) throw GaveUp(no_memory);
  if (z3_) return *z3_;
  // Compacting a large model takes longer than finding it, and changes no value. Z3 has only a global switch for it.
  z3::set_param("model.compact", false);
  z3_ = std::make_unique<z3::context>();
  return *z3_;
}

void Session::set_timeout(std::optional<double> seconds) {
  deadline_.reset();
  if (seconds)
    deadline_ = Clock::now() + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(*seconds));
}

void Session::spend(Work work) {
  if ((spent_ += work) > limit_) throw OutOfWork();
  if (deadline_ && Clock::now() >= *deadline_) throw OutOfTime();
}

bool Session::within(Work budget, const std::function<void()>& task, double part_of_timeout) {
  const auto outer = std::pair(limit_, deadline_);
  limit_ = std::min(limit_, spent_ + budget);
  if (deadline_ && part_of_timeout < 1) set_timeout(-seconds_since(*deadline_) * part_of_timeout);
  bool finished = false;
  try {
    task();
    finished = true;
  } catch (const OutOfWork&) {
    // If it is the outer budget that is spent, `spend` below says so.
  } catch (const OutOfTime&) {
    // Likewise.
  } catch (...) {
    std::tie(limit_, deadline_) = outer;
    throw;
  }
  std::tie(limit_, deadline_) = outer;
  if (!finished) spend(0);
  return finished;
}

bool Session::solve(z3::solver& solver, double steps, const std::function<int()>& check) {
  constexpr double most = 2e9;
  constexpr Work for_a_call = 100;
  spend(for_a_call);
  // Z3 takes 0 for no limit.
  const double allowed = static_cast<double>(limit_ - spent_ + 1) * steps + 1;
  z3().set("rlimit", allowed < most ? static_cast<int>(allowed) : 0);
  z3().set("timeout", deadline_ ? static_cast<int>(std::clamp(2 - seconds_since(*deadline_) * 1000, 1.0, most)) : 0);
  const auto start = Clock::now();
  int result = z3::unknown;
  std::string reason;
  try {
    result = check();
    if (result == z3::unknown) reason = solver.reason_unknown();
  } catch (const z3::exception& error) {
    reason = error.msg();
  }
  statistics.solve_seconds += seconds_since(start);
  const double before = std::exchange(steps_, steps_of(solver).value_or(steps_));
  spent_ += static_cast<Work>(std::ceil(std::max(0.0, steps_ - before) / steps));
  if (result != z3::unknown) return result == z3::sat;
  spend(0);
  throw GaveUp("Z3 answered unknown: " + reason);
}

std::string z3_version() { return Z3_get_full_version(); }

}  // namespace heardof
