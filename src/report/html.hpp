// The self-contained HTML report.
#pragma once

#include <functional>

#include "report/result.hpp"

namespace heardof {

/// Whether the strategy whose execution a result shows accepts a state.
using Acceptance = std::function<bool(const State&)>;

std::string html_report(const Document& document, const std::function<Acceptance(const Result&)>& acceptance);

}  // namespace heardof
