#include "cli/outputs.hpp"

#include <fmt/core.h>

#include <set>
#include <utility>

#include "cli/files.hpp"
#include "jobs/pictures.hpp"
#include "report/document.hpp"
#include "report/junit.hpp"
#include "report/text.hpp"

namespace heardof {
namespace {

namespace fs = std::filesystem;

std::string main_output(const Document& document, const std::string& format, bool streamed) {
  if (format == "json") return write_document(document);
  if (format == "junit") return junit_xml(document);
  std::vector<Subject> subjects;
  for (const Result& result : document.results) subjects.push_back(result.subject);
  const bool brief = is_sweep(subjects);
  std::string text;
  for (const Result& result : document.results) text += streamed ? "" : result_text(result, brief);
  return text + summary_text(document.results);
}

}  // namespace

void prepare_outputs(const Invocation& invocation, const std::vector<std::string>& inputs) {
  const Outputs& outputs = invocation.outputs;
  for (const std::string& directory : {invocation.smt2, outputs.svg, outputs.itf}) {
    if (!directory.empty()) make_directory(directory);
  }
  std::vector<std::string> taken = inputs;
  for (const std::string& path : {outputs.file, outputs.report, outputs.junit}) {
    if (path.empty()) continue;
    require_writable(path);
    std::error_code ignored;
    const auto same_file = [&](const std::string& other) {
      return other == path || fs::equivalent(other, path, ignored);
    };
    if (std::any_of(taken.begin(), taken.end(), same_file)) {
      throw InputError(fmt::format("writing {} would replace an input or another output", path));
    }
    // As in `--report a.ho b.ho`, where the name of the report was forgotten.
    if (path.ends_with(".ho") && invocation.command != Command::Derive) {
      throw InputError(fmt::format("{} is named like a specification, and is given as an output", path));
    }
    taken.push_back(path);
  }
}

void emit(const Outputs& outputs, const std::string& text) {
  if (outputs.file.empty()) {
    print(text);
  } else {
    write_file(outputs.file, text);
  }
}

void write_outputs(const Document& document, const Outputs& outputs, bool streamed) {
  emit(outputs, main_output(document, outputs.format, streamed));
  if (!outputs.junit.empty()) write_file(outputs.junit, junit_xml(document));
  std::string text;
  const Sink sink = [&](std::string_view piece) { text += piece; };
  if (!outputs.report.empty()) {
    write_report(document, sink);
    write_file(outputs.report, std::exchange(text, ""));
  }
  for (const Result& result : document.results) {
    if (!result.decision.counterexample || outputs.svg.empty()) continue;
    write_picture(document, result, sink);
    write_file(fs::path(outputs.svg) / (file_stem(result.subject) + ".svg"), std::exchange(text, ""));
  }
  for (const Result& result : document.results) {
    if (!result.decision.counterexample || outputs.itf.empty()) continue;
    write_trace(document, result, sink);
    write_file(fs::path(outputs.itf) / (file_stem(result.subject) + ".itf.json"), std::exchange(text, ""));
  }
}

bool is_sweep(const std::vector<Subject>& subjects) {
  std::set<std::pair<int, int>> seen;
  return std::any_of(subjects.begin(), subjects.end(),
                     [&](const Subject& s) { return !seen.emplace(s.specification, s.index).second; });
}

// A name is an identifier of the language, so it holds no separator.
std::string file_stem(const Subject& subject) {
  std::size_t end = 0;
  while (end < subject.name.size() && end < 100) next_code_point(subject.name, end);
  return fmt::format("{}-{}", subject.position + 1, subject.name.substr(0, end));
}

}  // namespace heardof
