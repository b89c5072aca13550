// Pictures of counterexamples. Colours are attributes, for viewers without CSS; each shape also has a class, which the
// HTML report restyles.
#pragma once

#include "report/result.hpp"

namespace heardof {

/// A line for each process, with its round changes and messages. A shape that belongs to the i-th event has data-e="i".
std::string space_time_svg(const Execution& execution, const ProcessSet& blocked, const std::string& title);

/// A grid of receivers by senders for each round. Where `rounds_left` is given, a receiver's row is blank in later
/// rounds.
std::string matrices_svg(const Collection& collection, const std::string& title,
                         const std::vector<Round>& rounds_left = {});

/// A grid of rounds by senders for each state.
std::string states_svg(const BadState& bad, int n, const std::string& title);

/// The main picture of a result that has a counterexample.
std::string picture_svg(const Result& result);

/// Wraps shapes in a picture of this size.
std::string svg_document(double width, double height, const std::string& title, const std::string& shapes);
std::string svg_text(double x, double y, const std::string& text, const char* anchor = "start", int size = 12);

}  // namespace heardof
