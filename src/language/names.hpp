// Checking that every name means something, whatever the size of the system.
#pragma once

#include <map>

#include "language/syntax.hpp"

namespace heardof {

struct Warning {
  std::string message;
  Location where;
};

/// The built-in names, each with the numbers of arguments that it can take, as a string of digits.
const std::map<std::string, std::string>& builtins();

/// Throws InputError on an unknown, repeated or recursive name, or a wrong number of arguments. `external` are the
/// constants that the command line sets. Returns the warnings on definitions that nothing uses.
std::vector<Warning> resolve(const Specification& specification, const std::vector<std::string>& external);

}  // namespace heardof
