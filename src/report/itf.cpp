// The states are written as text, because each repeats nearly all of the one before.
#include "report/itf.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "report/json.hpp"
#include "report/text.hpp"

namespace heardof {
namespace {

using Texts = std::vector<std::string>;

std::string integer(int value) { return fmt::format(R"({{"#bigint":"{}"}})", value); }
std::string wrapped(const char* kind, const Texts& items) {
  return fmt::format(R"({{"#{}":[{}]}})", kind, fmt::join(items, ","));
}
std::string pair(int key, const std::string& value) { return fmt::format("[{},{}]", integer(key), value); }

std::string set_of(const ProcessSet& set) {
  Texts members;
  for (const Process p : set.members()) members.push_back(integer(p.number()));
  return wrapped("set", members);
}

std::string graph_of(const Collection& collection, Round r) {
  Texts entries;
  for (const Process p : processes(collection.width())) entries.push_back(pair(p.number(), set_of(collection(r, p))));
  return wrapped("map", entries);
}

struct Trace {
  Texts vars;
  /// Each is the values of `vars`.
  std::vector<Texts> states;
};

Trace of_execution(const Execution& execution, const ProcessSet& blocked) {
  if (execution.events.size() > limits::trace_events) {
    throw InputError(
        fmt::format("a counterexample of {} events is past the limit of {} for a trace; the JSON result has it",
                    execution.events.size(), limits::trace_events));
  }
  const int n = execution.delivered.width();
  Trace trace{{"round", "received", "blocked", "event", "mbt::actionTaken"}, {}};
  std::vector<Round> rounds(n, 1);
  std::vector<Texts> received(n);
  const auto add = [&](const char* action, const std::string& details, const ProcessSet& stuck) {
    Texts round_entries;
    Texts received_entries;
    for (const Process p : processes(n)) {
      round_entries.push_back(pair(p.number(), integer(rounds[p.index()])));
      received_entries.push_back(pair(p.number(), wrapped("set", received[p.index()])));
    }
    trace.states.push_back({wrapped("map", round_entries), wrapped("map", received_entries), set_of(stuck),
                            fmt::format(R"({{"tag":"{}","value":{}}})", action, details),
                            fmt::format("\"{}\"", action)});
  };
  add("init", wrapped("tup", {}), {});
  for (const Event& event : execution.events) {
    if (const auto* m = std::get_if<Deliver>(&event)) {
      received[m->to.index()].push_back(wrapped("tup", {integer(m->round), integer(m->from.number())}));
      add("deliver",
          fmt::format(R"({{"round":{},"from":{},"to":{}}})", integer(m->round), integer(m->from.number()),
                      integer(m->to.number())),
          {});
    } else {
      const Process p = std::get<Next>(event).process;
      ++rounds[p.index()];
      add("next", integer(p.number()), {});
    }
  }
  if (!blocked.empty()) add("stop", wrapped("tup", {}), blocked);
  return trace;
}

Trace trace_of(const Counterexample& counterexample) {
  if (const auto* stall = std::get_if<Stall>(&counterexample.evidence))
    return of_execution(stall->execution, stall->blocked);
  if (const auto* bad = std::get_if<BadExecution>(&counterexample.evidence)) return of_execution(bad->execution, {});
  if (const auto* bad = std::get_if<BadCollection>(&counterexample.evidence)) {
    Trace trace{{"round", "senders"}, {}};
    for (Round r = 1; r <= bad->collection.rounds(); ++r)
      trace.states.push_back({integer(r), graph_of(bad->collection, r)});
    return trace;
  }
  const auto& bad = std::get<BadState>(counterexample.evidence);
  Trace trace{{"process", "round", "heard"}, {}};
  for (const auto& state : {std::optional(bad.state), bad.other}) {
    if (!state) continue;
    Texts entries;
    for (Round r = 1; r <= state->heard.rounds(); ++r) entries.push_back(pair(r, set_of(state->heard(r))));
    trace.states.push_back({integer(state->process.number()), integer(state->round), wrapped("map", entries)});
  }
  return trace;
}

}  // namespace

std::string itf_trace(const Result& result, const std::string& source) {
  const Trace trace = trace_of(result.decision.counterexample.value());
  const Json meta{
      {"format", "ITF"},
      {"format-description", "https://apalache-mc.org/docs/adr/015adr-trace.html"},
      {"source", source},
      {"status", "violation"},
      {"description", fmt::format("{}: {} {}", result.subject.name, result.subject.claim, verdict_of(result))}};
  std::string text = fmt::format("{{\"#meta\":{},\n\"vars\":{},\n\"states\":[",
                                 meta.dump(-1, ' ', false, Json::error_handler_t::replace), Json(trace.vars).dump());
  for (std::size_t i = 0; i < trace.states.size(); ++i) {
    text += fmt::format("{}\n{{\"#meta\":{{\"index\":{}}}", i == 0 ? "" : ",", i);
    for (std::size_t v = 0; v < trace.vars.size(); ++v)
      text += fmt::format(",\"{}\":{}", trace.vars[v], trace.states[i][v]);
    text += "}";
  }
  return text + "]}\n";
}

}  // namespace heardof
