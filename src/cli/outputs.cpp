#include "cli/outputs.hpp"

#include <fmt/core.h>

#include <set>

#include "jobs/pictures.hpp"
#include "report/document.hpp"
#include "report/junit.hpp"
#include "report/text.hpp"
#include "solver/memory.hpp"

namespace heardof {
namespace {

void write_main(const Document& document, const std::string& format, bool streamed, const Sink& sink) {
  if (format == "json") return write_document(document, sink);
  if (format == "junit") return sink(junit_xml(document));
  const bool brief = is_sweep(subjects_of(document));
  for (const Result& result : document.results) sink(streamed ? "" : result_text(result, brief));
  sink(summary_text(document.results));
}

}  // namespace

void emit(const Outputs& outputs, const Contents& contents) {
  if (outputs.file.empty()) {
    print(contents);
  } else {
    write_file(outputs.file, contents);
  }
}

void emit(const Outputs& outputs, std::string_view text) {
  emit(outputs, [text](const Sink& sink) { sink(text); });
}

void write_outputs(Document& document, const Outputs& outputs, bool streamed) {
  std::string errors;
  const auto attempt = [&](const std::string& what, const std::function<void()>& write) {
    const auto note = [&](const char* why) { errors += diagnostic({}, {}, "error", what + why); };
    try {
      write();
    } catch (const InputError& error) {
      note(error.what());
    } catch (const GaveUp& error) {
      note(error.what());
    } catch (const std::bad_alloc&) {
      note(no_memory);
    }
  };
  attempt("", [&] { emit(outputs, [&](const Sink& sink) { write_main(document, outputs.format, streamed, sink); }); });
  if (!outputs.junit.empty()) attempt("", [&] { write_file(outputs.junit, junit_xml(document)); });
  for (Result& result : document.results) {
    if (!result.decision.counterexample) continue;
    const Subject& subject = result.subject;
    const auto draw = [&](const char* what, const std::filesystem::path& path, const auto& write) {
      attempt(fmt::format("no {} of {} ({}): ", what, subject.name, size_of(subject)), [&] {
        result.unpack();
        write_file(path, [&](const Sink& sink) { write(document, result, sink); });
      });
    };
    if (!outputs.svg.empty()) draw("picture", picture_path(outputs, subject), write_picture);
    if (!outputs.itf.empty()) draw("trace", trace_path(outputs, subject), write_trace);
    result.pack();
  }
  if (!outputs.report.empty()) {
    attempt("no report: ", [&] {
      for (Result& result : document.results) result.unpack();
      write_file(outputs.report, [&](const Sink& sink) { write_report(document, sink); });
    });
  }
  if (!errors.empty()) throw Diagnosed(errors);
}

std::vector<Subject> subjects_of(const Document& document) {
  std::vector<Subject> subjects;
  subjects.reserve(document.results.size());
  for (const Result& result : document.results) subjects.push_back(result.subject);
  return subjects;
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

std::filesystem::path picture_path(const Outputs& outputs, const Subject& subject) {
  return std::filesystem::path(outputs.svg) / (file_stem(subject) + ".svg");
}

std::filesystem::path trace_path(const Outputs& outputs, const Subject& subject) {
  return std::filesystem::path(outputs.itf) / (file_stem(subject) + ".itf.json");
}

}  // namespace heardof
