// What people write when they mean something else, and the form that they meant.
#pragma once

#include "language/meaning.hpp"

namespace heardof {

/// For an unknown name such as `len` or `ceil`: "; write ...". Otherwise empty.
std::string foreign_function(const Syntax& call, const std::vector<Source>& sources);

/// Throws InputError where an operator or a built-in function is given a set for a number, or the like.
void refuse_confusion(const Syntax& syntax, const std::vector<Meaning>& args, const std::vector<Source>& sources);

/// Follows the fractions of plain numbers through an operator into its result. Warns where one is multiplied.
std::optional<Warning> follow_fractions(const Syntax& syntax, const std::vector<Meaning>& args, Meaning& result,
                                        const std::vector<Source>& sources);

}  // namespace heardof
