#include "report/html.hpp"

#include <fmt/format.h>

#include "model/run.hpp"
#include "report/markup.hpp"
#include "report/page_assets.hpp"
#include "report/svg.hpp"
#include "report/text.hpp"

namespace heardof {
namespace {

constexpr std::size_t most_stepped_events = 50'000;

std::string figure(const char* caption, const std::string& svg) {
  return fmt::format("<h3>{}</h3>\n<div class=\"picture\">{}</div>\n", caption, svg);
}

// The page computes nothing about strategies: each event carries the answer for the one state that it changes.
std::string stepper(const Execution& execution, const ProcessSet& blocked, const Acceptance& accepts) {
  if (execution.events.size() > most_stepped_events) {
    return fmt::format("<p>With {} events, this execution is too long to step through.</p>\n", execution.events.size());
  }
  const int n = execution.delivered.width();
  System system(execution.delivered);
  std::vector<int> initial;
  std::vector<int> stuck;
  for (const Process p : processes(n)) initial.push_back(accepts(system.state(p)) ? 1 : 0);
  for (const Process p : blocked.members()) stuck.push_back(p.number());
  std::vector<std::string> events;
  for (const Event& event : execution.events) {
    system.apply(event);
    const auto* m = std::get_if<Deliver>(&event);
    const Process p = m != nullptr ? m->to : std::get<Next>(event).process;
    const std::string message = m != nullptr ? fmt::format(",{},{}", m->round, m->from.number()) : "";
    events.push_back(fmt::format("[{},{}{}]", p.number(), accepts(system.state(p)) ? 1 : 0, message));
  }
  return fmt::format(R"(<div class="stepper" data-run='{{"initial":[{}],"blocked":[{}],"events":[{}]}}'>
<div class="controls"><button class="back">Back</button><button class="forward">Forward</button>
<button class="move">Next round change</button><input type="range" min="0" aria-label="Event">
<label>Process <select></select></label></div><p class="event" aria-live="polite"></p><pre class="state"></pre></div>
)",
                     fmt::join(initial, ","), fmt::join(stuck, ","), fmt::join(events, ","));
}

std::string matrices(const Execution& execution) {
  const int n = execution.delivered.width();
  System system(execution.delivered);
  Collection heard_of(n, execution.delivered.rounds(), {});
  std::vector<Round> left(n);
  for (const Event& event : execution.events) {
    if (const auto* next = std::get_if<Next>(&event)) {
      const State& state = system.state(next->process);
      heard_of(left[next->process.index()] = state.round, next->process) = state.heard(state.round);
    }
    system.apply(event);
  }
  return figure("Delivered: what ever arrives", matrices_svg(execution.delivered, "delivered collection")) +
         figure("Heard-of: what a process has of a round when it leaves it (blank if it has not)",
                matrices_svg(heard_of, "heard-of collection", left));
}

std::string section(const Result& result, const std::function<Acceptance(const Result&)>& acceptance) {
  std::string html =
      fmt::format("<section id=\"check-{}\">\n<h2>{}</h2>\n<p><code>{}</code> {}</p>\n<pre>{}</pre>\n",
                  result.subject.position, escaped(result.subject.name), escaped(result.subject.claim),
                  escaped(verdict_of(result)), escaped(fmt::format("{}", fmt::join(result.explanation, "\n"))));
  const auto& evidence = result.decision.counterexample.value().evidence;
  const auto* stall = std::get_if<Stall>(&evidence);
  const auto* bad = std::get_if<BadExecution>(&evidence);
  if (stall == nullptr && bad == nullptr) return html + figure("Counterexample", picture_svg(result)) + "</section>\n";
  const Execution& execution = stall != nullptr ? stall->execution : bad->execution;
  return html + figure("Execution", picture_svg(result)) +
         stepper(execution, stall != nullptr ? stall->blocked : ProcessSet(), acceptance(result)) +
         matrices(execution) + "</section>\n";
}

}  // namespace

std::string html_report(const Document& document, const std::function<Acceptance(const Result&)>& acceptance) {
  std::string rows;
  std::string sections;
  for (const Result& result : document.results) {
    const Subject& subject = result.subject;
    std::string verdict = escaped(verdict_of(result));
    if (result.decision.counterexample) {
      verdict = fmt::format("<a href=\"#check-{}\">{}</a>", subject.position, verdict);
      sections += section(result, acceptance);
    }
    for (const std::string& argument : result.decision.arguments)
      verdict += "<br><small>by " + escaped(argument) + "</small>";
    rows += fmt::format(
        "<tr><td "
        "class=\"{0}\">{0}</td><td>{1}<br><small>{2}</small></td><td><code>{3}</code></td><td>{4}</td><td>{5:.2f}</"
        "td></tr>\n",
        status_of(result), escaped(subject.name), escaped(document.specifications[subject.specification].front().name),
        escaped(subject.claim), verdict, result.seconds);
  }
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>heardof report</title><style>{}</style></head>
<body><h1>heardof report</h1>
<table><tr><th>Status</th><th>Check</th><th>Claim</th><th>Verdict</th><th>Seconds</th></tr>
{}</table>
{}<script>{}</script></body></html>
)",
                     page_style, rows, sections, page_script);
}

}  // namespace heardof
