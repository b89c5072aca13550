#include "report/drawing/run_picture.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace heardof {

Picture table_picture(const RunTable& table) {
  constexpr double line = 20;
  constexpr double labels = 76;
  double label_width = 40;
  std::vector<double> widths;
  for (std::size_t c = 0; c < table.columns.size(); ++c) widths.push_back(text_width(table.heading(c), 13));
  for (const RunTable::Row& row : table.rows) {
    label_width = std::max(label_width, text_width(row.label, 12));
    for (std::size_t c = 0; c < row.entries.size(); ++c)
      widths[c] = std::max(widths[c], text_width(row.entries[c].text, 12));
  }
  std::vector<double> edges{labels + label_width + 12};
  for (const double width : widths) edges.push_back(edges.back() + std::max(width, 36.0) + 20);
  const auto middle = [&](std::size_t c) { return (edges[c] + edges[c + 1]) / 2; };

  double y = 24;
  std::string shapes = svg_text(20, y, "round", {"start", 12, plain_ink, true});
  for (std::size_t c = 0; c < table.columns.size(); ++c)
    shapes += svg_text(middle(c), y, table.heading(c), {"middle", 12, plain_ink, true});
  for (const RunTable::Row& row : table.rows) {
    y += line;
    if (!row.round.empty()) {
      shapes += fmt::format(R"(<path class="quiet line" stroke="#666" stroke-width="0.5" d="M20 {:.1f}H{:.1f}"/>)",
                            y - 14, edges.back()) +
                svg_text(20, y, row.round);
    }
    shapes += svg_text(labels, y, row.label.empty() ? "..." : row.label);
    for (std::size_t c = 0; c < row.entries.size(); ++c) {
      const RunTable::Entry& entry = row.entries[c];
      if (entry.changed) {
        shapes +=
            fmt::format(R"(<rect class="changed" fill="#ffe2a8" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="18"/>)",
                        edges[c] + 2, y - 13, edges[c + 1] - edges[c] - 4);
      }
      shapes +=
          svg_text(middle(c), y, entry.text, {"middle", 12, entry.changed ? plain_ink : quiet_ink, entry.changed});
    }
    shapes += "\n";
  }
  Lines notes{"a marked value is one that the round changed"};
  append(notes, table.notes);
  double width = edges.back() + 20;
  for (const std::string& note : notes) {
    shapes += svg_text(20, y += line + 2, note, {"start", 11, quiet_ink});
    width = std::max(width, text_width(note, 11) + 30);
  }
  return {width, y + 12, shapes};
}

}  // namespace heardof
