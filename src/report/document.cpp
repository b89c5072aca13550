#include "report/document.hpp"

#include <fmt/format.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

#include "model/run.hpp"
#include "report/json.hpp"

namespace heardof {
namespace {

constexpr int any_count = std::numeric_limits<int>::max();

std::string dump(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

Json rounded(double value) {
  return value == std::floor(value) ? Json(static_cast<Integer>(value)) : Json(std::round(value * 1e4) / 1e4);
}

// Nesting is bounded before parsing, because a deep value is copied and compared by recursion.
Json parse_json(std::string_view text) {
  constexpr int deepest = 64;
  int depth = 0;
  bool quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (quoted && c == '\\') ++i;
    quoted ^= c == '"';
    if (!quoted) depth += (c == '[' || c == '{' ? 1 : 0) - (c == ']' || c == '}' ? 1 : 0);
    if (depth > deepest) throw Rejected(fmt::format("it is nested past the limit of {} levels", deepest));
  }
  try {
    return Json::parse(text);
  } catch (const Json::exception& error) {
    const std::string what = error.what();
    const std::size_t start = what.find("] ") + 2;
    throw Rejected("it is not JSON: " + what.substr(start, what.find("; last read") - start));
  }
}

std::vector<std::string> texts(const Json& object, const char* name) {
  std::vector<std::string> found;
  if (!object.contains(name)) return found;
  for (const Json& entry : list_field(object, name)) {
    if (!entry.is_string()) throw Rejected(fmt::format("\"{}\" has something that is not a string", name));
    found.push_back(entry.get<std::string>());
  }
  return found;
}

double real_field(const Json& object, const char* name) {
  const Json& value = field(object, name);
  if (!value.is_number() || value < 0 || value > 1e15)
    throw Rejected(fmt::format("\"{}\" is not a plausible number", name));
  return value.get<double>();
}

const Json& object_field(const Json& object, const char* name) {
  if (!field(object, name).is_object()) throw Rejected(fmt::format("\"{}\" is not an object", name));
  return object[name];
}

Subject subject_of(const Json& json) {
  Subject subject;
  subject.specification = number_field(json, "specification", 0, any_count);
  subject.index = number_field(json, "index", 0, any_count);
  subject.position = number_field(json, "position", 0, any_count);
  subject.name = text_field(json, "name");
  subject.claim = text_field(json, "claim");
  subject.negated = flag_field(json, "negated");
  subject.processes =
      field(json, "processes") == "all" ? all_processes : number_field(json, "processes", 1, limits::processes);
  subject.tied = json.contains("tied") && flag_field(json, "tied");
  subject.rounds = field(json, "rounds") == "all" ? all_rounds : number_field(json, "rounds", 1, limits::rounds);
  const Json& constants = object_field(json, "constants");
  for (const auto& entry : constants.items())
    subject.constants[entry.key()] = text_field(constants, entry.key().c_str());
  return subject;
}

Result result_of(const Json& json) {
  Result result{subject_of(json), {}, texts(json, "explanation"), real_field(json, "seconds"), {}};
  Decision& decision = result.decision;
  const std::string verdict = text_field(json, "verdict");
  if (verdict == "fails") {
    const Round bound = result.subject.rounds == all_rounds ? limits::rounds : result.subject.rounds;
    decision.verdict = Verdict::Fails;
    if (json.contains("instance") || result.subject.processes == all_processes) {
      const Json& instance = object_field(json, "instance");
      decision.instance.emplace_back("n", number_field(instance, "n", 1, limits::processes));
      for (const auto& entry : instance.items()) {
        if (entry.key() != "n") decision.instance.emplace_back(entry.key(), integer_in(entry.value(), entry.key()));
      }
    }
    decision.counterexample =
        read_counterexample(field(json, "counterexample"), number_field(json, "round", 1, bound), result.size());
    decision.rests_on_solver = flag_field(json, "rests_on_solver");
  } else if (json.contains("counterexample") || json.contains("round") || json.contains("instance")) {
    throw Rejected("a check that does not fail has a counterexample, an instance or a failing round");
  } else if (verdict == "unknown") {
    decision.reached = number_field(json, "reached", 0, limits::rounds);
    decision.reason = text_field(json, "reason");
  } else if (verdict == "holds") {
    decision.verdict = Verdict::Holds;
  } else {
    throw Rejected("\"verdict\" is not holds, fails or unknown");
  }
  if (flag_field(json, "ok") != result.ok()) throw Rejected("\"ok\" does not agree with the verdict");
  decision.arguments = texts(json, "arguments");
  decision.notes = texts(json, "notes");
  decision.encodings = texts(json, "encodings");
  if (json.contains("stats")) {
    const Json& stats = object_field(json, "stats");
    for (const auto& entry : stats.items())
      result.statistics.emplace_back(entry.key(), real_field(stats, entry.key().c_str()));
  }
  return result;
}

Json subject_json(const Subject& subject) {
  Json json{{"name", subject.name},
            {"claim", subject.claim},
            {"processes", subject.processes == all_processes ? Json("all") : Json(subject.processes)},
            {"rounds", subject.rounds == all_rounds ? Json("all") : Json(subject.rounds)}};
  if (subject.tied) json["tied"] = true;
  if (!subject.parameters.empty()) json["parameters"] = subject.parameters;
  if (!subject.assumptions.empty()) json["assumptions"] = subject.assumptions;
  return json;
}

bool same_sources(const std::vector<Source>& a, const std::vector<Source>& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](const Source& x, const Source& y) { return x.text == y.text; });
}

Document join_shards(std::vector<Document> documents) {
  const Shard first = documents.front().shard.value_or(Shard());
  Document whole{documents.front().specifications, {}, std::nullopt};
  std::map<int, bool> seen;
  for (Document& part : documents) {
    const auto& specifications = part.specifications;
    if (!part.shard || part.shard->count != first.count || part.shard->checks != first.checks ||
        !std::equal(specifications.begin(), specifications.end(), whole.specifications.begin(),
                    whole.specifications.end(), same_sources)) {
      throw Rejected("these are not shards of one run");
    }
    if (std::exchange(seen[part.shard->index], true))
      throw Rejected(fmt::format("shard {}/{} is given twice", part.shard->index, first.count));
    std::move(part.results.begin(), part.results.end(), std::back_inserter(whole.results));
  }
  for (int index = 1; index <= first.count; ++index) {
    if (!seen.contains(index)) throw Rejected(fmt::format("shard {}/{} is missing", index, first.count));
  }
  std::sort(whole.results.begin(), whole.results.end(),
            [](const Result& a, const Result& b) { return a.subject.position < b.subject.position; });
  bool complete = std::ssize(whole.results) == first.checks;
  for (int i = 0; complete && i < first.checks; ++i) complete = whole.results[i].subject.position == i;
  if (!complete) throw Rejected("the shards do not hold each check once");
  return whole;
}

}  // namespace

std::string write_result(const Result& result) {
  const Subject& subject = result.subject;
  const Decision& decision = result.decision;
  Json json = subject_json(subject);
  json.update({{"verdict", name_of(decision.verdict)}, {"ok", result.ok()}});
  for (const auto& [name, value] : decision.instance) json["instance"][name] = value;
  if (decision.counterexample) json["round"] = decision.counterexample->round;
  json["seconds"] = rounded(result.seconds);
  if (result.unknown()) json.update({{"reached", decision.reached}, {"reason", decision.reason}});
  if (!decision.arguments.empty()) json["arguments"] = decision.arguments;
  if (!decision.notes.empty()) json["notes"] = decision.notes;
  json.update({{"encodings", decision.encodings},
               {"negated", subject.negated},
               {"constants", subject.constants},
               {"specification", subject.specification},
               {"index", subject.index},
               {"position", subject.position}});
  for (const auto& [name, value] : result.statistics) json["stats"][name] = rounded(value);
  if (decision.counterexample) {
    json["explanation"] = result.explanation;
    json["rests_on_solver"] = decision.rests_on_solver;
    json["counterexample"] = counterexample_json(*decision.counterexample);
  }
  return dump(json);
}

std::string write_document(const Document& document) {
  std::string text = fmt::format("{{\"format\": {},\n \"checks\": [", format_version);
  for (const Result& result : document.results)
    text += (&result == document.results.data() ? "\n  " : ",\n  ") + write_result(result);
  text += "],\n";
  if (const auto& shard = document.shard) {
    text += fmt::format(" \"shard\": {},\n",
                        dump({{"index", shard->index}, {"count", shard->count}, {"checks", shard->checks}}));
  }
  Json specifications = Json::array();
  for (const auto& sources : document.specifications) {
    Json& list = specifications.emplace_back(Json::object())["sources"] = Json::array();
    for (const Source& source : sources) {
      list.push_back({{"name", source.name}, {"text", source.text}, {"fragment", source.fragment}});
      if (source.included) list.back()["included"] = true;
    }
  }
  return text + fmt::format(" \"specifications\": {}}}\n", dump(specifications));
}

std::string write_tolerances(const std::vector<Tolerance>& tolerances) {
  std::string text = fmt::format("{{\"format\": {},\n \"checks\": [", format_version);
  for (const Tolerance& tolerance : tolerances) {
    Json json = subject_json(tolerance.subject);
    if (tolerance.condition.empty()) json["reason"] = tolerance.reason;
    if (!tolerance.condition.empty()) json["condition"] = tolerance.condition;
    json.update({{"seconds", rounded(tolerance.seconds)}, {"constants", tolerance.subject.constants}});
    text += (&tolerance == tolerances.data() ? "\n  " : ",\n  ") + dump(json);
  }
  return text + "]}\n";
}

Result read_result(std::string_view text) { return result_of(parse_json(text)); }

Document read_document(std::string_view text) {
  const Json json = parse_json(text);
  if (const int format = number_field(json, "format", 1, any_count); format > format_version) {
    throw Rejected(fmt::format("it has format {}, which needs a later heardof", format));
  }
  Document document;
  for (const Json& specification : list_field(json, "specifications")) {
    std::vector<Source>& sources = document.specifications.emplace_back();
    for (const Json& source : list_field(specification, "sources")) {
      sources.push_back({text_field(source, "name"), text_field(source, "text"), flag_field(source, "fragment"),
                         source.contains("included") && flag_field(source, "included")});
      if (sources.back().text.size() > 3 * limits::source_bytes) throw Rejected("a source is past the limit on size");
    }
    if (sources.empty()) throw Rejected("a specification has no source");
  }
  for (const Json& check : list_field(json, "checks")) {
    try {
      document.results.push_back(result_of(check));
      if (document.results.back().subject.specification >= std::ssize(document.specifications)) {
        document.results.pop_back();
        throw Rejected("its specification is missing");
      }
    } catch (const Rejected& error) {
      throw Rejected(fmt::format("check {}: {}", document.results.size() + 1, error.what()));
    }
  }
  if (json.contains("shard")) {
    const Json& shard = json["shard"];
    const int count = number_field(shard, "count", 1, limits::sweep);
    document.shard = {number_field(shard, "index", 1, count), count, number_field(shard, "checks", 0, any_count)};
  }
  return document;
}

Document merge(std::vector<Document> documents) {
  if (std::any_of(documents.begin(), documents.end(), [](const Document& d) { return d.shard.has_value(); })) {
    return join_shards(std::move(documents));
  }
  Document whole;
  for (Document& part : documents) {
    for (Result& result : part.results) {
      result.subject.specification += static_cast<int>(whole.specifications.size());
      result.subject.position = static_cast<int>(whole.results.size());
      whole.results.push_back(std::move(result));
    }
    whole.specifications.insert(whole.specifications.end(), part.specifications.begin(), part.specifications.end());
  }
  return whole;
}

}  // namespace heardof
