#include "report/html.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "report/drawing/space_time.hpp"
#include "report/markup.hpp"
#include "report/page_assets.hpp"
#include "report/scenario.hpp"
#include "report/text.hpp"
#include "report/words/run.hpp"

namespace heardof {
namespace {

constexpr std::size_t most_stepped_events = 50'000;
constexpr TableSize on_a_page{32, 2000};

std::string figure(const char* caption, const Picture& picture, const std::string& title) {
  return fmt::format("<h3>{}</h3>\n<div class=\"picture\">{}</div>\n", caption, svg_document(picture, title));
}

// What follows the process and its rule's answer in an event of page.js.
std::string details(const Event& event, Copy copy) {
  if (const auto* m = std::get_if<Deliver>(&event)) {
    const char* kind = copy == Copy::First ? "" : copy == Copy::Resent ? R"(,"resent")" : R"(,"forged")";
    return fmt::format(",{},{}{}", m->round, m->from.number(), m->dropped ? R"(,"dropped")" : kind);
  }
  if (const auto* next = std::get_if<Next>(&event))
    return next->round == 0 ? "" : fmt::format(R"(,"jump",{})", next->round);
  return std::holds_alternative<Halt>(event) ? R"(,"halt")" : R"(,"restart")";
}

// The page computes nothing about strategies: each event carries the answer for the one state that it changes.
std::string stepper(const Scenario& scenario, Definitions& definitions) {
  const std::size_t count = scenario.execution.events.size();
  if (count > most_stepped_events)
    return fmt::format("<p>With {} events, this execution is too long to step through.</p>\n", count);
  System playback = scenario.start();
  std::vector<int> initial;
  for (const Process p : processes(scenario.n()))
    initial.push_back(scenario.may_move(playback, p, definitions) ? 1 : 0);
  std::vector<std::string> events;
  for (const Event& event : scenario.execution.events) {
    const Copy copy = playback.apply(event);
    const Process p = affected_by(event);
    events.push_back(fmt::format("[{},{}{}]", p.number(), scenario.may_move(playback, p, definitions) ? 1 : 0,
                                 details(event, copy)));
  }
  return fmt::format(
      R"(<div class="stepper" data-run='{{"initial":[{}],"blocked":[{}],"byzantine":[{}],"deadlock":{},"loop":{},"events":[{}]}}'>
<div class="controls"><button class="back">Back</button><button class="forward">Forward</button>
<button class="move">Next round change</button><input type="range" min="0" aria-label="Event">
<label>Process <select></select></label></div><p class="event" aria-live="polite"></p><pre class="state"></pre></div>
)",
      fmt::join(initial, ","), fmt::join(numbers_of(scenario.blocked), ","),
      fmt::join(numbers_of(scenario.byzantine), ","), scenario.deadlock,
      scenario.loop ? std::to_string(*scenario.loop) : "null", fmt::join(events, ","));
}

std::string matrices(const Scenario& scenario) {
  const Collection& delivered = scenario.execution.delivered;
  System playback = scenario.start();
  Collection heard_of(scenario.n(), delivered.rounds(), {});
  Collection left(1, delivered.rounds(), {});
  for (const Event& event : scenario.execution.events) {
    if (const auto* next = std::get_if<Next>(&event)) {
      const State& state = playback.state(next->process);
      heard_of(state.round, next->process) = state.heard(state.round);
      left(state.round).set(next->process);
    }
    playback.apply(event);
  }
  return figure(scenario.deployment != nullptr ? "Delivered: what the network does not lose, if it is sent"
                                               : "Delivered: what ever arrives",
                matrices_picture(delivered), "delivered collection") +
         figure("Heard-of: what a process has of a round when it leaves it (blank if it has not)",
                matrices_picture(heard_of, &left), "heard-of collection");
}

std::string variables(const RunTable& table) {
  std::string html =
      "<h3>Variables after each round, with the changes marked</h3>\n"
      "<div class=\"picture\"><table class=\"run\"><tr><th>Round</th><th></th>";
  for (std::size_t c = 0; c < table.columns.size(); ++c) html += "<th>" + table.heading(c) + "</th>";
  for (const RunTable::Row& row : table.rows) {
    html += fmt::format("</tr>\n<tr{}><th>{}</th><th>{}</th>", row.round.empty() ? "" : R"( class="first")", row.round,
                        row.label.empty() ? "..." : escaped(row.label));
    for (const RunTable::Entry& entry : row.entries)
      html += entry.changed ? "<td><mark>" + entry.text + "</mark></td>" : "<td>" + entry.text + "</td>";
  }
  html += "</tr></table></div>\n";
  for (const std::string& note : table.notes) html += "<p><small>" + note + "</small></p>\n";
  return html;
}

}  // namespace

std::string html_section(const Exhibit& exhibit) {
  const Result& result = exhibit.result;
  std::string html =
      fmt::format("<section id=\"check-{}\">\n<h2>{}</h2>\n<p><code>{}</code> {}</p>\n<pre>{}</pre>\n",
                  result.subject.position, escaped(result.subject.name), escaped(result.subject.claim),
                  escaped(verdict_of(result)), escaped(fmt::format("{}", fmt::join(result.explanation, "\n"))));
  const auto* run = std::get_if<BadRun>(&exhibit.counterexample().evidence);
  if (run != nullptr) html += variables(run_table(std::get<Invariance>(exhibit.statement), *run, on_a_page));
  if (const auto scenario = scenario_of(exhibit.statement, exhibit.counterexample())) {
    html += figure("Execution", space_time_picture(*scenario, exhibit.definitions), exhibit.title());
    html += stepper(*scenario, exhibit.definitions);
    html += matrices(*scenario);
  } else if (run != nullptr) {
    html += figure("Heard-of", matrices_picture(run->heard_of), "heard-of collection");
  } else {
    html += figure("Counterexample", picture_of(exhibit), exhibit.title());
  }
  return html + "</section>\n";
}

void write_html(const Document& document, const std::function<void(std::string_view)>& sink,
                const std::function<void(const Result&)>& write_section) {
  std::string rows;
  for (const Result& result : document.results) {
    const Subject& subject = result.subject;
    std::string verdict = escaped(verdict_of(result));
    if (result.decision.counterexample)
      verdict = fmt::format("<a href=\"#check-{}\">{}</a>", subject.position, verdict);
    for (const Proof& proof : result.decision.proofs) {
      verdict += "<br><small>by " + escaped(proof.argument) + "</small>";
      if (!proof.invariant.empty())
        verdict += "<br><small>invariant: <code>" + escaped(proof.invariant) + "</code></small>";
    }
    for (const std::string& note : result.decision.notes) verdict += "<br><small>note: " + escaped(note) + "</small>";
    rows += fmt::format(
        "<tr><td "
        "class=\"{0}\">{0}</td><td>{1}<br><small>{2}</small></td><td><code>{3}</code></td><td>{4}</td><td>{5:.2f}</"
        "td></tr>\n",
        status_of(result), escaped(subject.name), escaped(document.specifications[subject.specification].front().name),
        escaped(subject.claim), verdict, result.seconds);
  }
  sink(fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>heardof report</title><style>{}</style></head>
<body><h1>heardof report</h1>
<table><tr><th>Status</th><th>Check</th><th>Claim</th><th>Verdict</th><th>Seconds</th></tr>
{}</table>
)",
                   page_style, rows));
  for (const Result& result : document.results) {
    if (result.decision.counterexample) write_section(result);
  }
  sink(fmt::format("<script>{}</script></body></html>\n", page_script));
}

}  // namespace heardof
