// Keeping users' text as text in XML, SVG and HTML.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "language/source.hpp"

namespace heardof {

/// Safe in content and in quoted attributes. Each line is made `printable`.
inline std::string escaped(std::string_view text) {
  std::string safe;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find('\n', start), text.size());
    for (const char c : printable(text.substr(start, end - start))) {
      if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
        safe += c;
      } else {
        safe += "&#" + std::to_string(c) + ";";
      }
    }
    if (end < text.size()) safe += '\n';
  }
  return safe;
}

}  // namespace heardof
