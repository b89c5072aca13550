#include "report/json.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "model/run.hpp"

namespace heardof {
namespace {

// Look-ahead takes a counterexample past the bound, and a second state doubles it.
constexpr int most_rounds = 4 * limits::rounds;

Json set_json(const ProcessSet& set) {
  Json list = Json::array();
  for (const Process p : set.members()) list.push_back(p.number());
  return list;
}

void add_execution(Json& json, const Execution& execution) {
  json["delivered"] = collection_json(execution.delivered);
  Json events = Json::array();
  for (const Event& event : execution.events) {
    Json& entry = events.emplace_back(Json::object());
    if (const auto* m = std::get_if<Deliver>(&event)) {
      Json& message = entry["deliver"];
      message["round"] = m->round;
      message["from"] = m->from.number();
      message["to"] = m->to.number();
      if (m->dropped) message["dropped"] = true;
    } else if (const auto* next = std::get_if<Next>(&event)) {
      entry["next"] = next->process.number();
      if (next->round != 0) entry["round"] = next->round;
    } else if (const auto* halt = std::get_if<Halt>(&event)) {
      entry["halt"] = halt->process.number();
    } else {
      entry["restart"] = std::get<Restart>(event).process.number();
    }
  }
  json["events"] = std::move(events);
}

Json state_json(const State& state) {
  Json heard = Json::array();
  for (Round r = 1; r <= state.heard.rounds(); ++r) heard.push_back(set_json(state.heard(r)));
  return {{"process", state.process.number()}, {"round", state.round}, {"heard", std::move(heard)}};
}

int number_in(const Json& value, const char* name, int least, int most) {
  if (!value.is_number_unsigned() && !value.is_number_integer())
    throw Rejected(fmt::format("\"{}\" is not a whole number", name));
  const auto found = value.get<double>();
  if (found < least || found > most)
    throw Rejected(fmt::format("\"{}\" has {}, outside {}..{}", name, found, least, most));
  return static_cast<int>(found);
}

class Reader {
 public:
  explicit Reader(int n) : n_(n) {}

  [[nodiscard]] Process process(const Json& object, const char* name) const {
    return Process::numbered(number_field(object, name, 1, n_));
  }

  [[nodiscard]] ProcessSet set(const Json& list, const char* name) const {
    if (!list.is_array()) throw Rejected(fmt::format("\"{}\" has something that is not a list of processes", name));
    ProcessSet found;
    for (const Json& entry : list) found.set(Process::numbered(number_in(entry, name, 1, n_)));
    if (found.size() != std::ssize(list)) throw Rejected(fmt::format("\"{}\" lists a process twice", name));
    return found;
  }

  [[nodiscard]] const Json& rounds(const Json& object, const char* name) const {
    const Json& list = list_field(object, name);
    if (list.empty() || std::ssize(list) > most_rounds ||
        std::ssize(list) * n_ > 2 * limits::counterexample_messages / n_) {
      throw Rejected(fmt::format("\"{}\" has no round, or is past the limit on the size of a counterexample", name));
    }
    return list;
  }

  [[nodiscard]] Collection collection(const Json& object, const char* name) const {
    const Json& list = rounds(object, name);
    Collection found(n_, static_cast<Round>(list.size()), {});
    for (Round r = 1; r <= found.rounds(); ++r) {
      if (!list[r - 1].is_array() || std::ssize(list[r - 1]) != n_) {
        throw Rejected(fmt::format("round {} of \"{}\" does not list {} receivers", r, name, n_));
      }
      for (const Process p : processes(n_)) found(r, p) = set(list[r - 1][p.index()], name);
    }
    return found;
  }

  [[nodiscard]] Execution execution(const Json& object) const {
    Execution found{collection(object, "delivered"), {}};
    for (const Json& event : list_field(object, "events")) {
      const bool jump = event.is_object() && event.contains("next") && event.contains("round");
      if (!event.is_object() || event.size() != (jump ? 2 : 1))
        throw Rejected("an event is not one \"deliver\", \"next\", \"halt\" or \"restart\"");
      if (event.contains("next")) {
        found.events.emplace_back(
            Next{process(event, "next"), jump ? number_field(event, "round", 2, most_rounds) : 0});
      } else if (event.contains("halt")) {
        found.events.emplace_back(Halt{process(event, "halt")});
      } else if (event.contains("restart")) {
        found.events.emplace_back(Restart{process(event, "restart")});
      } else {
        const Json& m = field(event, "deliver");
        found.events.emplace_back(Deliver{number_field(m, "round", 1, most_rounds), process(m, "from"),
                                          process(m, "to"), m.contains("dropped") && flag_field(m, "dropped")});
      }
    }
    return found;
  }

  [[nodiscard]] State state(const Json& object) const {
    const Json& list = list_field(object, "heard");
    if (std::ssize(list) > most_rounds) throw Rejected("\"heard\" is past the limit on rounds");
    State found{process(object, "process"), number_field(object, "round", 1, limits::rounds),
                Collection(1, static_cast<Round>(list.size()), {})};
    for (Round r = 1; r <= found.heard.rounds(); ++r) found.heard(r) = set(list[r - 1], "heard");
    return found;
  }

  [[nodiscard]] BadRun wrong_run(const Json& object) const {
    BadRun found{collection(object, "heard_of"), {}, std::nullopt};
    if (object.contains("events") || object.contains("delivered")) found.execution = execution(object);
    const Json& states = list_field(object, "states");
    const Round rows = found.heard_of.rounds() + 1;
    if (std::ssize(states) != rows) throw Rejected("\"states\" is not one longer than \"heard_of\"");
    for (const Json& state : states) {
      if (!state.is_object() || state.size() != states.front().size() || state.size() > limits::algorithm_variables)
        throw Rejected("\"states\" does not have the same variables in each state, within the limit on their number");
    }
    for (const auto& entry : states.front().items()) found.variables.push_back(track(states, entry.key()));
    return found;
  }

 private:
  [[nodiscard]] Track track(const Json& states, const std::string& name) const {
    for (const Json& state : states) {
      if (std::ssize(list_field(state, name.c_str())) != n_)
        throw Rejected(fmt::format("\"states\" does not give {} values of \"{}\"", n_, name));
    }
    Track found{name, states.front()[name].front().is_boolean(), {n_, static_cast<Round>(states.size()), 0}};
    for (Round row = 1; row <= found.values.rounds(); ++row) {
      for (const Process p : processes(n_)) {
        const Json& value = states[row - 1][name][p.index()];
        if (found.boolean && !value.is_boolean())
          throw Rejected(fmt::format("\"{}\" is not true or false throughout", name));
        found.values(row, p) = found.boolean ? static_cast<int>(value.get<bool>()) : integer_in(value, name);
      }
    }
    return found;
  }

  int n_;
};

const Json& typed_field(const Json& object, const char* name, Json::value_t type, const char* what) {
  const Json& value = field(object, name);
  if (value.type() != type) throw Rejected(fmt::format("\"{}\" is not {}", name, what));
  return value;
}

}  // namespace

const Json& field(const Json& object, const char* name) {
  if (!object.is_object() || !object.contains(name)) throw Rejected(fmt::format("\"{}\" is missing", name));
  return object[name];
}

std::int64_t integer_in(const Json& value, const std::string& name) {
  constexpr std::uint64_t most = std::numeric_limits<std::int64_t>::max();
  if (!value.is_number_integer() || (value.is_number_unsigned() && value.get<std::uint64_t>() > most))
    throw Rejected(fmt::format("\"{}\" is not a whole number of 64 bits", name));
  return value.get<std::int64_t>();
}

const Json& list_field(const Json& object, const char* name) {
  return typed_field(object, name, Json::value_t::array, "a list");
}
std::string text_field(const Json& object, const char* name) {
  return typed_field(object, name, Json::value_t::string, "a string").get<std::string>();
}
bool flag_field(const Json& object, const char* name) {
  return typed_field(object, name, Json::value_t::boolean, "true or false").get<bool>();
}
int number_field(const Json& object, const char* name, int least, int most) {
  return number_in(field(object, name), name, least, most);
}

Json collection_json(const Collection& collection) {
  Json rounds = Json::array();
  for (Round r = 1; r <= collection.rounds(); ++r) {
    Json& receivers = rounds.emplace_back(Json::array());
    for (const Process p : processes(collection.width())) receivers.push_back(set_json(collection(r, p)));
  }
  return rounds;
}

Json counterexample_json(const Counterexample& counterexample) {
  constexpr std::array kinds{"stall", "execution", "collection", "state", "run"};
  Json json{{"kind", kinds.at(counterexample.evidence.index())},
            {"reversed", counterexample.reversed},
            {"minimal", counterexample.minimal}};
  // Adding a field to an ordered object copies the others when it grows.
  json.get_ref<Json::object_t&>().reserve(12);
  if (const auto* stall = std::get_if<Stall>(&counterexample.evidence)) {
    json["blocked"] = set_json(stall->blocked);
    json["obligation"] = stall->obligation;
    if (stall->deadlock) json["deadlock"] = true;
    if (!stall->byzantine.empty()) json["byzantine"] = set_json(stall->byzantine);
    if (stall->loop) json["loop"] = *stall->loop;
    add_execution(json, stall->execution);
  } else if (const auto* wrong = std::get_if<BadRun>(&counterexample.evidence)) {
    json["heard_of"] = collection_json(wrong->heard_of);
    Json& states = json["states"] = Json::array();
    for (Round row = 1; row <= wrong->heard_of.rounds() + 1; ++row) {
      Json& state = states.emplace_back(Json::object());
      for (const Track& track : wrong->variables) {
        Json& values = state[track.name] = Json::array();
        for (const Process p : processes(track.values.width()))
          values.push_back(track.boolean ? Json(track.values(row, p) != 0) : Json(track.values(row, p)));
      }
    }
    if (wrong->execution) add_execution(json, *wrong->execution);
  } else if (const auto* run = std::get_if<BadExecution>(&counterexample.evidence)) {
    json["heard_of"] = collection_json(run->heard_of);
    add_execution(json, run->execution);
  } else if (const auto* bad = std::get_if<BadCollection>(&counterexample.evidence)) {
    json["collection"] = collection_json(bad->collection);
    if (const auto& at = bad->asymmetry) {
      json["asymmetry"] = {{"process", at->process.number()},
                           {"round", at->round},
                           {"other_process", at->other_process.number()},
                           {"other_round", at->other_round}};
    }
  } else {
    const auto& states = std::get<BadState>(counterexample.evidence);
    json.update(state_json(states.state));
    if (states.other) json["other"] = state_json(*states.other);
  }
  return json;
}

Counterexample read_counterexample(const Json& json, Round round, int n) {
  const Reader read(n);
  const std::string kind = text_field(json, "kind");
  Counterexample found{{}, round, flag_field(json, "reversed"), flag_field(json, "minimal")};
  if (kind == "stall") {
    found.evidence = Stall{read.execution(json), read.set(field(json, "blocked"), "blocked"),
                           number_field(json, "obligation", 0, limits::term_size)};
    Stall& stall = std::get<Stall>(found.evidence);
    stall.deadlock = json.contains("deadlock") && flag_field(json, "deadlock");
    if (json.contains("byzantine")) stall.byzantine = read.set(json["byzantine"], "byzantine");
    if (json.contains("loop"))
      stall.loop = number_field(json, "loop", 0, static_cast<int>(stall.execution.events.size()));
  } else if (kind == "execution") {
    found.evidence = BadExecution{read.execution(json), read.collection(json, "heard_of")};
  } else if (kind == "collection") {
    BadCollection bad{read.collection(json, "collection"), std::nullopt};
    if (json.contains("asymmetry")) {
      const Json& at = json["asymmetry"];
      bad.asymmetry = {read.process(at, "process"), number_field(at, "round", 1, round),
                       read.process(at, "other_process"), number_field(at, "other_round", 1, round)};
    }
    found.evidence = std::move(bad);
  } else if (kind == "state") {
    found.evidence =
        BadState{read.state(json), json.contains("other") ? std::optional(read.state(json["other"])) : std::nullopt};
  } else if (kind == "run") {
    found.evidence = read.wrong_run(json);
  } else {
    throw Rejected("\"kind\" is not stall, execution, collection, state or run");
  }
  return found;
}

}  // namespace heardof
