#include "report/drawing/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "report/markup.hpp"

namespace heardof {
namespace {

constexpr Round most_matrices = 12;
constexpr Round most_rows = 60;

double cell_size(int n) { return std::clamp(280.0 / n, 2.0, 20.0); }
int label_step(int n) { return n <= 16 ? 1 : n <= 60 ? 5 : n / 10; }

// A row of senders: one bar for the whole row, and one for each run of absent ones.
std::string row(double x, double y, const ProcessSet* senders, int n) {
  const double cell = cell_size(n);
  const auto bar = [&](const char* kind, const char* fill, int first, int count) {
    return fmt::format(R"(<rect class="{}" fill="{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"/>)", kind,
                       fill, x + first * cell, y, count * cell, cell);
  };
  if (senders == nullptr) return bar("blank", "#f1f1f1", 0, n);
  std::string shapes = bar("present", "#c9dcf0", 0, n);
  for (int k = 0, end = 0; k < n; k = end + 1) {
    for (end = k; end < n && !senders->contains(Process::at(end));) ++end;
    if (end > k) shapes += bar("absent", "#c62828", k, end - k);
  }
  return shapes;
}

// The grid lines and the numbers of a block whose rows are numbered from `first`.
std::string ruled(double x, double y, int first, int rows, int n) {
  const double cell = cell_size(n);
  std::string path;
  std::string labels;
  for (int i = 0; i <= std::max(rows, n); ++i) {
    if (i <= rows && cell >= 5) path += fmt::format("M{:.1f} {:.1f}h{:.1f}", x, y + i * cell, n * cell);
    if (i <= n && cell >= 5) path += fmt::format("M{:.1f} {:.1f}v{:.1f}", x + i * cell, y, rows * cell);
    if (i == 0 || (i != 1 && i % label_step(n) != 0)) continue;
    if (i <= rows) labels += svg_text(x - 4, y + (i - 0.5) * cell + 3.5, std::to_string(first + i - 1), {"end", 10});
    if (i <= n) labels += svg_text(x + (i - 0.5) * cell, y - 4, std::to_string(i), {"middle", 10});
  }
  return fmt::format(R"(<path class="rule" stroke="#fff" fill="none" d="{}"/>{})", path, labels);
}

}  // namespace

std::string svg_text(double x, double y, const std::string& text, const Lettering& lettering) {
  return fmt::format(
      R"(<text class="{}" fill="{}" x="{:.1f}" y="{:.1f}" text-anchor="{}" font-size="{:.3g}"{}>{}</text>)",
      lettering.ink.name, lettering.ink.colour, x, y, lettering.anchor, lettering.size,
      lettering.bold ? R"( font-weight="bold")" : "", escaped(text));
}

double text_width(const std::string& text, double size) { return 0.6 * size * static_cast<double>(text.size()); }

Picture stacked(const Picture& upper, const Picture& lower) {
  return {std::max(upper.width, lower.width), upper.height + lower.height,
          fmt::format("{}<g transform=\"translate(0 {:.0f})\">\n{}</g>\n", upper.shapes, upper.height, lower.shapes)};
}

std::string svg_document(const Picture& picture, const std::string& title) {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" )"
      R"(font-family="sans-serif"><title>{2}</title><rect class="paper" fill="#fff" width="{0:.0f}" height="{1:.0f}"/>)"
      "\n{3}</svg>\n",
      picture.width, picture.height, escaped(title), picture.shapes);
}

Picture matrices_picture(const Collection& collection, const Collection* known) {
  const int n = collection.width();
  const double side = n * cell_size(n);
  const double pitch = side + 50;
  const Round first = std::max(1, collection.rounds() - most_matrices + 1);
  const int across = std::clamp(static_cast<int>(1020 / pitch), 1, collection.rounds() - first + 1);
  std::string shapes =
      svg_text(8, 16,
               first == 1 ? "Rows are receivers, columns are senders, and red is absent."
                          : "The last rounds. Rows are receivers, columns are senders, and red is absent.");
  double bottom = 0;
  for (Round r = first; r <= collection.rounds(); ++r) {
    const std::div_t place = std::div(r - first, across);
    const double x = 34 + place.rem * pitch;
    const double y = 62 + place.quot * pitch;
    shapes += svg_text(x, y - 20, fmt::format("round {}", r));
    for (const Process p : processes(n)) {
      const bool shown = known == nullptr || (*known)(r).contains(p);
      shapes += row(x, y + p.index() * cell_size(n), shown ? &collection(r, p) : nullptr, n);
    }
    shapes += ruled(x, y, 1, n, n) + "\n";
    bottom = y + side;
  }
  return {std::max(480.0, across * pitch), bottom + 12, shapes};
}

Picture states_picture(const BadState& bad, int n) {
  std::string shapes = svg_text(8, 16, "Rows are rounds, columns are senders, and red is absent.");
  double y = 62;
  for (const State* state : {&bad.state, bad.other ? &*bad.other : nullptr}) {
    if (state == nullptr) continue;
    const char* answer = !bad.other ? "" : state == &bad.state ? ", accepted" : ", rejected";
    shapes +=
        svg_text(40, y - 20, fmt::format("process {} in round {}{}", state->process.number(), state->round, answer));
    const Round first = std::max(1, state->heard.rounds() - most_rows + 1);
    const int rows = state->heard.rounds() - first + 1;
    for (int i = 0; i < rows; ++i) shapes += row(40, y + i * cell_size(n), &state->heard(first + i), n);
    shapes += ruled(40, y, first, rows, n);
    y += rows * cell_size(n) + 50;
  }
  return {std::max(480.0, n * cell_size(n) + 60), y - 38, shapes};
}

}  // namespace heardof
