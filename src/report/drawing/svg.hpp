// Pictures of counterexamples. Colours are attributes, for viewers without CSS; each shape also has a class, which the
// HTML report restyles.
#pragma once

#include "semantics/counterexample.hpp"

namespace heardof {

struct Picture {
  double width = 0;
  double height = 0;
  std::string shapes;
};

/// A class of the page and the colour that it has elsewhere.
struct Ink {
  const char* name;
  const char* colour;
};
inline constexpr Ink plain_ink{"ink", "#222"};
inline constexpr Ink quiet_ink{"quiet", "#666"};
inline constexpr Ink alarm_ink{"stuck", "#c62828"};

struct Lettering {
  const char* anchor = "start";
  double size = 12;
  Ink ink = plain_ink;
  bool bold = false;
};

std::string svg_text(double x, double y, const std::string& text, const Lettering& lettering = {});
/// About how wide a text is.
double text_width(const std::string& text, double size);
/// One above the other.
Picture stacked(const Picture& upper, const Picture& lower);
std::string svg_document(const Picture& picture, const std::string& title);

/// A grid of receivers by senders for each round. `known`, if given, has for each round the receivers whose row is not
/// blank.
Picture matrices_picture(const Collection& collection, const Collection* known = nullptr);

/// A grid of rounds by senders for each state.
Picture states_picture(const BadState& bad, int n);

}  // namespace heardof
