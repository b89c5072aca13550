// The error with which a saved result or a counterexample is refused.
#pragma once

#include <fmt/format.h>

#include <stdexcept>

namespace heardof {

/// A counterexample is not what it claims to be. The message says why.
class Rejected : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <class... Args>
void reject_unless(bool good, fmt::format_string<Args...> why, Args&&... args) {
  if (!good) throw Rejected(fmt::format(why, std::forward<Args>(args)...));
}

}  // namespace heardof
