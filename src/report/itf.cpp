// Writes a counterexample in the Informal Trace Format (ITF) of Apalache and Quint.
//
// The format has no differences between states: each lists every message received so far, so a trace with a state for
// each event grows with the square of its length. Where that would be large, a state stands for a stretch of events and
// lists them, which loses nothing.
#include "report/itf.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "report/json.hpp"
#include "report/scenario.hpp"
#include "report/text.hpp"

namespace heardof {
namespace {

using Texts = std::vector<std::string>;
using Output = std::function<void(std::string_view)>;

constexpr std::size_t comfortable_bytes = std::size_t{8} << 20;

std::string integer(std::int64_t value) { return fmt::format(R"({{"#bigint":"{}"}})", value); }
std::string wrapped(const char* kind, const Texts& items) {
  return fmt::format(R"({{"#{}":[{}]}})", kind, fmt::join(items, ","));
}
std::string pair(int key, const std::string& value) { return fmt::format("[{},{}]", integer(key), value); }

std::string set_of(const ProcessSet& set) {
  Texts members;
  for (const Process p : set.members()) members.push_back(integer(p.number()));
  return wrapped("set", members);
}

template <class ValueOf>
std::string by_process(int n, const ValueOf& value_of) {
  Texts entries;
  for (const Process p : processes(n)) entries.push_back(pair(p.number(), value_of(p)));
  return wrapped("map", entries);
}

class Trace {
 public:
  Trace(const Json& meta, Texts vars, const Output& sink) : vars_(std::move(vars)), sink_(sink) {
    sink_(fmt::format("{{\"#meta\":{},\n\"vars\":{},\n\"states\":[",
                      meta.dump(-1, ' ', false, Json::error_handler_t::replace), Json(vars_).dump()));
  }

  /// Values past the last variable are ignored.
  void add(const Texts& values) {
    sink_(fmt::format("{}\n{{\"#meta\":{{\"index\":{}}}", states_ == 0 ? "" : ",", states_));
    for (std::size_t v = 0; v < vars_.size(); ++v) sink_(fmt::format(",\"{}\":{}", vars_[v], values[v]));
    sink_("}");
    ++states_;
  }
  [[nodiscard]] std::size_t states() const { return states_; }
  void end(std::optional<std::size_t> loop = {}) { sink_(loop ? fmt::format("],\n\"loop\":{}}}\n", *loop) : "]}\n"); }

 private:
  Texts vars_;
  const Output& sink_;
  std::size_t states_ = 0;
};

struct Action {
  const char* tag;
  std::string value = wrapped("tup", {});

  [[nodiscard]] std::string variant() const { return fmt::format(R"({{"tag":"{}","value":{}}})", tag, value); }
};

/// The variables of an execution.
class Progress {
 public:
  explicit Progress(const Scenario& scenario) : scenario_(scenario), system_(scenario.start()) {}

  Action apply(const Event& event) {
    const Copy copy = system_.apply(event);
    const std::string process = integer(affected_by(event).number());
    if (const auto* m = std::get_if<Deliver>(&event)) {
      const char* tag = copy == Copy::First ? "deliver" : copy == Copy::Resent ? "resend" : "forge";
      return {m->dropped ? "drop" : tag, fmt::format(R"({{"round":{},"from":{},"to":{}}})", integer(m->round),
                                                     integer(m->from.number()), process)};
    }
    if (const auto* next = std::get_if<Next>(&event)) {
      if (next->round == 0) return {"next", process};
      return {"jump", fmt::format(R"({{"process":{},"round":{}}})", process, integer(next->round))};
    }
    return {std::holds_alternative<Restart>(event) ? "restart" : "halt", process};
  }

  [[nodiscard]] Texts values(const Action& action, bool stuck) const {
    const auto held = [&](Process p) {
      Texts messages;
      const Collection& heard = system_.state(p).heard;
      for (Round r = 1; r <= heard.rounds(); ++r) {
        for (const Process k : heard(r).members())
          messages.push_back(wrapped("tup", {integer(r), integer(k.number())}));
      }
      return wrapped("set", messages);
    };
    return {by_process(scenario_.n(), [&](Process p) { return integer(system_.round(p)); }),
            by_process(scenario_.n(), held),
            set_of(stuck ? scenario_.blocked : ProcessSet()),
            action.variant(),
            fmt::format("\"{}\"", action.tag),
            set_of(system_.halted()),
            set_of(scenario_.byzantine),
            stuck && scenario_.deadlock ? "true" : "false"};
  }

 private:
  const Scenario& scenario_;
  System system_;
};

void write_execution(const Scenario& scenario, Json meta, const Output& sink) {
  const auto& events = scenario.execution.events;
  if (events.size() > limits::trace_events) {
    throw InputError(
        Code::Limit,
        fmt::format("a counterexample of {} events is past the limit of {} for a trace; the JSON result has it",
                    events.size(), limits::trace_events));
  }
  // A state takes about 72 bytes for each process, and 44 for each message, of which it has half on average.
  const std::size_t bytes = events.size() * (22 * events.size() + 72 * static_cast<std::size_t>(scenario.n()));
  const std::size_t stride = 1 + bytes / comfortable_bytes;
  if (stride > 1) meta["eventsPerState"] = stride;
  Texts vars{"round", "received", "blocked", "event", "mbt::actionTaken"};
  if (scenario.deployment != nullptr) vars.insert(vars.end(), {"halted", "byzantine", "deadlock"});
  Trace trace(meta, std::move(vars), sink);
  Progress progress(scenario);
  trace.add(progress.values({"init"}, false));
  std::optional<std::size_t> loop;
  Texts stretch;
  std::size_t done = 0;
  for (const Event& event : events) {
    if (scenario.loop == done) loop = trace.states();
    const Action action = progress.apply(event);
    stretch.push_back(action.variant());
    ++done;
    if (stretch.size() < stride && done < events.size() && scenario.loop != done) continue;
    trace.add(progress.values(stride == 1 ? action : Action{"events", fmt::format("[{}]", fmt::join(stretch, ","))},
                              loop.has_value()));
    stretch.clear();
  }
  if (!scenario.blocked.empty() && !loop) trace.add(progress.values({"stop"}, true));
  trace.end(loop);
}

void write_run(const BadRun& run, const Json& meta, const Output& sink) {
  const int n = run.heard_of.width();
  Texts vars{"round", "senders"};
  for (const Track& track : run.variables) {
    std::replace(vars.begin(), vars.end(), track.name, "heardof::" + track.name);
    vars.push_back(track.name);
  }
  Trace trace(meta, std::move(vars), sink);
  for (Round r = 0; r <= run.heard_of.rounds(); ++r) {
    Texts values{integer(r),
                 by_process(n, [&](Process p) { return set_of(r > 0 ? run.heard_of(r, p) : ProcessSet()); })};
    for (const Track& track : run.variables) {
      values.push_back(by_process(n, [&](Process p) -> std::string {
        if (track.boolean) return track.values(r + 1, p) != 0 ? "true" : "false";
        return integer(track.values(r + 1, p));
      }));
    }
    trace.add(values);
  }
  trace.end();
}

void write_collection(const Collection& collection, const Json& meta, const Output& sink) {
  Trace trace(meta, {"round", "senders"}, sink);
  for (Round r = 1; r <= collection.rounds(); ++r)
    trace.add({integer(r), by_process(collection.width(), [&](Process p) { return set_of(collection(r, p)); })});
  trace.end();
}

void write_states(const BadState& bad, const Json& meta, const Output& sink) {
  Trace trace(meta, {"process", "round", "heard"}, sink);
  for (const State* state : {&bad.state, bad.other ? &*bad.other : nullptr}) {
    if (state == nullptr) continue;
    Texts entries;
    for (Round r = 1; r <= state->heard.rounds(); ++r) entries.push_back(pair(r, set_of(state->heard(r))));
    trace.add({integer(state->process.number()), integer(state->round), wrapped("map", entries)});
  }
  trace.end();
}

}  // namespace

void write_itf(const Result& result, const Statement& statement, const std::string& source, const Output& sink) {
  const Counterexample& counterexample = result.decision.counterexample.value();
  const Json meta{
      {"format", "ITF"},
      {"format-description", "https://apalache-mc.org/docs/adr/015adr-trace.html"},
      {"source", source},
      {"status", "violation"},
      {"description", fmt::format("{}: {} {}", result.subject.name, result.subject.claim, verdict_of(result))}};
  if (const auto* run = std::get_if<BadRun>(&counterexample.evidence)) return write_run(*run, meta, sink);
  if (const auto* bad = std::get_if<BadState>(&counterexample.evidence)) return write_states(*bad, meta, sink);
  if (const auto* bad = std::get_if<BadCollection>(&counterexample.evidence))
    return write_collection(bad->collection, meta, sink);
  write_execution(scenario_of(statement, counterexample).value(), meta, sink);
}

}  // namespace heardof
