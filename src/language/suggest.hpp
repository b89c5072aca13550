// Guessing the word that was meant.
#pragma once

#include <string>
#include <vector>

namespace heardof {

/// "; did you mean 'x'?" for the nearest candidate, a note on case if only that differs, or nothing.
std::string suggestion(const std::string& written, const std::vector<std::string>& candidates);

/// The error for `and` or `or` between two terms.
std::string connective_between_terms(const std::string& word);

}  // namespace heardof
