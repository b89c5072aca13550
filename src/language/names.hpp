// Checking that every name means something, whatever the size of the system.
#pragma once

#include <map>
#include <set>

#include "language/syntax.hpp"

namespace heardof {

/// The built-in names that -D cannot set, each with the numbers of arguments that it can take, as a string of digits.
const std::map<std::string, std::string>& builtins();
/// Whether a name is one of those or another built-in function.
bool is_built_in(const std::string& name);

struct Resolution {
  /// On definitions that nothing uses.
  std::vector<Warning> warnings;
  /// The parameters that make up an instance, in order: those that -D leaves open, and of an included file only those
  /// that a check or an assumption reaches.
  std::vector<std::string> parameters;
};

/// Throws InputError on an unknown, repeated or recursive name, or a wrong number of arguments. `external` are the
/// constants that the command line sets.
Resolution resolve(const Specification& specification, const std::set<std::string>& external);

}  // namespace heardof
