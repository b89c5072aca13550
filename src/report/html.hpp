// The self-contained HTML report.
#pragma once

#include <functional>

#include "report/drawing/picture.hpp"

namespace heardof {

/// The part of the page that shows one counterexample.
std::string html_section(const Exhibit& exhibit);

/// Writes the page, and calls `write_section` in the place of each result that has a counterexample.
void write_html(const Document& document, const std::function<void(std::string_view)>& sink,
                const std::function<void(const Result&)>& write_section);

}  // namespace heardof
