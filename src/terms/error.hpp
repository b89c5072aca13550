// The three ways in which a check can end without a verdict.
#pragma once

#include <stdexcept>
#include <string>

namespace heardof {

/// A stretch of bytes in one of a specification's sources.
struct Location {
  int source = -1;
  int offset = 0;
  int length = 0;
  [[nodiscard]] bool known() const { return source >= 0; }
};

/// The user's input is wrong, or past a stated limit. Exit status 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message, Location where = {}) : std::runtime_error(message), where_(where) {}
  [[nodiscard]] Location where() const { return where_; }

 private:
  Location where_;
};

/// A resource ran out, so the verdict is unknown. Exit status 3.
class GaveUp : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The checker contradicted itself. Exit status 4.
class InternalError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

}  // namespace heardof
