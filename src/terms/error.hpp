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

/// What kind of input error it is.
enum class Code {
  Invalid,      // the input means nothing, whatever program reads it
  Limit,        // it is past a stated limit on size
  Overflow,     // a number in it does not fit in 64 bits
  Unsupported,  // the encoding that was asked for does not take it
};

/// The user's input is wrong, or past a stated limit. Exit status 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message, Location where = {}) : InputError(Code::Invalid, message, where) {}
  InputError(Code code, const std::string& message, Location where = {})
      : std::runtime_error(message), code_(code), where_(where) {}

  [[nodiscard]] Code code() const { return code_; }
  [[nodiscard]] Location where() const { return where_; }
  /// The input is sound, and only too large for this program.
  [[nodiscard]] bool about_size() const { return code_ == Code::Limit || code_ == Code::Overflow; }

 private:
  Code code_;
  Location where_;
};

/// A limit on size was reached while solving, so the verdict is unknown. Exit status 3.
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
