// Results for people to read.
#pragma once

#include "report/result.hpp"

namespace heardof {

/// "ok", "FAILED" or "unknown"
const char* status_of(const Result& result);
/// "n = 5, F = 2"
std::string size_of(const Subject& subject);
/// The same with what ranges: "every n and F with 3 * F < n"
std::string scope_of(const Subject& subject);
/// "n = 5, F = 1"
std::string instance_text(const Decision& decision);
/// "holds for n = 5 in rounds 1..8"
std::string verdict_of(const Result& result);

/// A check with its explanation, or on one line if `brief`.
std::string result_text(const Result& result, bool brief);
/// For each check that ran at several sizes, a table of where its verdict changes; then the counts.
std::string summary_text(const std::vector<Result>& results);

/// The condition that `resilience` found, under its check's name if `named`.
std::string tolerance_text(const Tolerance& tolerance, bool named);

}  // namespace heardof
