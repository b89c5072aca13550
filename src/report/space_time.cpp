// Time is logical: a round change stands one column after the last thing that it depends on, and a message arrives just
// before the first round change that holds it. So every arrow points forward.
#include <fmt/core.h>

#include <array>

#include "report/svg.hpp"

namespace heardof {
namespace {

constexpr int most_columns = 30;
constexpr std::size_t most_arrows = 12'000;

enum Kind { OnTime, Late, Early, Lost };
struct Style {
  const char* name;
  const char* label;
  const char* colour;
  const char* dashes;
};
constexpr std::array<Style, 4> styles{{{"on-time", "on time", "#6b8fb5", "none"},
                                       {"late", "late", "#c77700", "7 3"},
                                       {"early", "early", "#2e8b57", "2 2"},
                                       {"lost", "lost", "#c62828", "4 3"}}};

struct Arrow {
  Deliver message;
  Kind kind = OnTime;
  /// The receiver's round when it arrives, and the event's number.
  Round at = 1;
  std::size_t event = 0;
};

class Diagram {
 public:
  Diagram(const Execution& execution, const ProcessSet& blocked)
      : n_(execution.delivered.width()), blocked_(blocked), entries_(n_, {{0, 0}}), waits_(n_, 0) {
    for (std::size_t i = 0; i < execution.events.size(); ++i) place(execution.events[i], i + 1);
    for (const Process p : processes(n_)) columns_ = std::max(columns_, waits_[p.index()] + 1);
    for (Round r = 1; r <= execution.delivered.rounds(); ++r) {
      for (const Process p : processes(n_)) {
        for (const Process k : (ProcessSet::all(n_) - execution.delivered(r, p)).members()) {
          if (round_of(k) >= r) arrows_.push_back({{r, k, p}, Lost, r, entries_[k.index()][r - 1].event});
        }
      }
    }
    first_ = std::max(0, columns_ - most_columns);
    std::erase_if(arrows_, [&](const Arrow& a) { return sent(a) < first_; });
    pitch_ = std::clamp(560.0 / n_, 9.0, 62.0);
    step_ = std::clamp(800.0 / (columns_ - first_), 90.0, n_ > 8 ? 360.0 : 200.0);
  }

  std::string draw(const std::string& title) {
    std::string notes = first_ > 0 ? "Only the end of the execution is drawn. " : "";
    if (arrows_.size() > most_arrows) {
      std::erase_if(arrows_, [&](const Arrow& a) { return a.kind == OnTime && !blocked_.contains(a.message.to); });
      notes += "Most messages that are on time are left out.";
    }
    if (arrows_.size() > most_arrows) arrows_.erase(arrows_.begin(), arrows_.end() - most_arrows);
    std::stable_sort(arrows_.begin(), arrows_.end(), [](const Arrow& a, const Arrow& b) { return a.kind < b.kind; });
    std::string shapes;
    std::array<int, 4> counts{};
    for (const Arrow& arrow : arrows_) ++counts.at(arrow.kind);
    for (const Arrow& arrow : arrows_) shapes += draw(arrow, counts.at(arrow.kind) / (columns_ - first_));
    for (const Process p : processes(n_)) shapes += lifeline(p);
    const double bottom = y(Process::at(n_ - 1)) + 44;
    for (int i = 0; i < 4; ++i) {
      shapes += line(styles.at(i), 20 + 105.0 * i, bottom - 4, 50 + 105.0 * i, bottom - 4, 1.6, 1) +
                svg_text(56 + 105.0 * i, bottom, styles.at(i).label);
    }
    shapes += marker(445, bottom - 4, 8, "r") + svg_text(458, bottom, "enters round r") + svg_text(20, 16, notes);
    return svg_document(std::max(580.0, x(columns_) + 150), bottom + 14, title, shapes);
  }

 private:
  struct Entry {
    int column;
    std::size_t event;
  };

  void place(const Event& event, std::size_t number) {
    if (const auto* m = std::get_if<Deliver>(&event)) {
      const Round at = round_of(m->to);
      arrows_.push_back({*m, at == m->round ? OnTime : at > m->round ? Late : Early, at, number});
      waits_[m->to.index()] = std::max(waits_[m->to.index()], sent(arrows_.back()));
    } else {
      const int p = std::get<Next>(event).process.index();
      entries_[p].push_back({++waits_[p], number});
    }
  }

  [[nodiscard]] Round round_of(Process p) const { return static_cast<Round>(entries_[p.index()].size()); }
  [[nodiscard]] int sent(const Arrow& a) const { return entries_[a.message.from.index()][a.message.round - 1].column; }
  [[nodiscard]] double x(double column) const { return 64 + (column - first_) * step_; }
  [[nodiscard]] double y(Process p) const { return 44 + p.index() * pitch_; }

  static std::string line(const Style& style, double x1, double y1, double x2, double y2, double width,
                          double opacity) {
    return fmt::format(
        R"(<path class="{}" stroke="{}" stroke-dasharray="{}" stroke-width="{}" opacity="{:.2f}" d="M{:.1f} {:.1f}L{:.1f} {:.1f}"/>)",
        style.name, style.colour, style.dashes, width, opacity, x1, y1, x2, y2);
  }

  // The more arrows of a kind share a column, the fainter each is.
  [[nodiscard]] std::string draw(const Arrow& a, int crowd) const {
    const Style& style = styles.at(a.kind);
    const Deliver& m = a.message;
    const int leaves = a.at < round_of(m.to) ? entries_[m.to.index()][a.at].column : waits_[m.to.index()] + 1;
    constexpr std::array before_move{0.25, 0.55, 0.15, 0.45};
    const double x1 = x(sent(a));
    const double x2 = x((a.kind == Lost ? sent(a) + 1 : leaves) - before_move.at(a.kind));
    const double y2 = y(m.to);
    const double opacity =
        std::clamp((a.kind == OnTime ? 22.0 : 45.0) / std::max(crowd, 1), a.kind == OnTime ? 0.1 : 0.25, 1.0);
    std::string shapes = line(style, x1, y(m.from), x2, y2, a.kind == OnTime ? 1 : 1.6, opacity);
    if (a.kind == Lost) {
      shapes += fmt::format(R"(<path class="lost" stroke="{}" stroke-width="2" d="M{:.1f} {:.1f}l8 8m0 -8l-8 8"/>)",
                            style.colour, x2 - 4, y2 - 4);
    } else {
      shapes += fmt::format(R"(<circle class="{}" fill="{}" cx="{:.1f}" cy="{:.1f}" r="2.5"/>)", style.name,
                            style.colour, x2, y2);
    }
    return fmt::format("<g data-e=\"{}\"><title>round {}, {} to {}: {}</title>{}</g>\n", a.event, m.round,
                       m.from.number(), m.to.number(), style.label, shapes);
  }

  static std::string marker(double cx, double cy, double radius, const std::string& text) {
    const double half = std::max(radius, 3.0 * static_cast<double>(text.size()) + 2);
    return fmt::format(
               R"(<rect class="marker" fill="#fff" stroke="#222" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" rx="{:.1f}"/>)",
               cx - half, cy - radius, 2 * half, 2 * radius, radius) +
           svg_text(cx, cy + radius * 0.45, text, "middle", static_cast<int>(radius * 1.3));
  }

  [[nodiscard]] std::string lifeline(Process p) const {
    const double radius = std::min(9.0, pitch_ / 2 - 0.5);
    const int size = static_cast<int>(std::min(12.0, pitch_));
    std::string shapes =
        fmt::format(R"(<path class="life" stroke="#222" stroke-opacity="0.6" d="M{:.1f} {:.1f}H{:.1f}"/>)", x(first_),
                    y(p), x(columns_)) +
        svg_text(x(first_) - 18, y(p) + size * 0.35, fmt::format("p{}", p.number()), "end", size);
    for (Round r = 1; r <= round_of(p); ++r) {
      const Entry& entry = entries_[p.index()][r - 1];
      if (entry.column < first_) continue;
      shapes +=
          fmt::format("<g data-e=\"{}\">{}</g>", entry.event, marker(x(entry.column), y(p), radius, std::to_string(r)));
    }
    if (blocked_.contains(p)) {
      shapes += fmt::format(
          R"(<rect class="absent" fill="#c62828" x="{:.1f}" y="{:.1f}" width="6" height="{:.1f}"/>)"
          R"(<text class="stuck" fill="#c62828" font-weight="bold" font-size="{}" x="{:.1f}" y="{:.1f}">stuck in round {}</text>)",
          x(columns_), y(p) - radius, 2 * radius, size, x(columns_) + 12, y(p) + size * 0.35, round_of(p));
    }
    return shapes + "\n";
  }

  int n_;
  ProcessSet blocked_;
  /// For each process and round: where it enters that round.
  std::vector<std::vector<Entry>> entries_;
  /// For each process: the last column that its next move depends on.
  std::vector<int> waits_;
  std::vector<Arrow> arrows_;
  int columns_ = 1;
  int first_ = 0;
  double pitch_ = 0;
  double step_ = 0;
};

}  // namespace

std::string space_time_svg(const Execution& execution, const ProcessSet& blocked, const std::string& title) {
  return Diagram(execution, blocked).draw(title);
}

}  // namespace heardof
