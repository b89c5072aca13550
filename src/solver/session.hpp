// What the queries of one check share: Z3, a deadline, statistics, and a place to copy the queries to.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "terms/error.hpp"

namespace z3 {
class context;
}

namespace heardof {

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

class OutOfTime : public GaveUp {
 public:
  OutOfTime() : GaveUp("the time limit was reached") {}
};

class Session {
 public:
  Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  z3::context& z3();
  /// Throws OutOfTime once the deadline has passed.
  void poll() const;
  [[nodiscard]] std::optional<double> seconds_left() const;

  /// Runs optional work for at most `seconds`. Returns whether it finished.
  bool within(double seconds, const std::function<void()>& work);

  Statistics statistics;
  /// How many arithmetic unknowns have been named.
  std::int64_t unknowns = 0;
  /// If set, receives each query as an SMT-LIB script.
  std::function<void(const std::string&)> record;

 private:
  std::unique_ptr<z3::context> z3_;
  std::optional<Clock::time_point> deadline_;
};

std::string z3_version();

}  // namespace heardof
