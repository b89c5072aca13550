#include "solver/session.hpp"

#include <z3++.h>

#include "solver/memory.hpp"

namespace heardof {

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

void Session::poll() const {
  if (deadline_ && Clock::now() >= *deadline_) throw OutOfTime();
}

std::optional<double> Session::seconds_left() const {
  return deadline_ ? std::optional(-seconds_since(*deadline_)) : std::nullopt;
}

bool Session::within(double seconds, const std::function<void()>& work) {
  const auto outer = deadline_;
  const auto own = Clock::now() + std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds));
  deadline_ = outer ? std::min(*outer, own) : own;
  bool finished = true;
  try {
    work();
  } catch (const OutOfTime&) {
    finished = false;
  } catch (...) {
    deadline_ = outer;
    throw;
  }
  deadline_ = outer;
  if (!finished) poll();
  return finished;
}

std::string z3_version() { return Z3_get_full_version(); }

}  // namespace heardof
