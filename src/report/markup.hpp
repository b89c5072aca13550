// Keeping users' text as text in XML, SVG and HTML.
#pragma once

#include <string>
#include <string_view>

namespace heardof {

/// Safe in content and in quoted attributes. What XML cannot hold becomes a space.
inline std::string escaped(std::string_view text) {
  std::string safe;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
      safe += "&#" + std::to_string(c) + ";";
    } else if (text.substr(i, 3) == "\xEF\xBF\xBE" || text.substr(i, 3) == "\xEF\xBF\xBF") {
      safe += ' ';
      i += 2;
    } else {
      safe += c >= 0 && c < ' ' && c != '\n' ? ' ' : c;
    }
  }
  return safe;
}

}  // namespace heardof
