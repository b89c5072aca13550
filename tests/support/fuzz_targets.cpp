#include "support/fuzz_targets.hpp"

#include "api/execute.hpp"
#include "api/pictures.hpp"
#include "api/saved.hpp"
#include "language/includes.hpp"
#include "report/document.hpp"
#include "report/junit.hpp"
#include "report/text.hpp"
#include "semantics/rejected.hpp"

namespace heardof::testing {

bool try_specification(std::string_view bytes) {
  try {
    // Every include finds the same small library, and no file is read.
    std::vector<Source> sources{decode("fuzz.ho", bytes)};
    add_included(sources, [](const std::string&) { return "def quorum_size(F) = n - F"; });
    const Overrides point{bytes.size() % 4 == 0 ? all_processes : 3, 2, {}};
    const Plan planned = plan({sources}, {point}, {});
    // One check goes all the way, so that odd terms meet the analyses, the encodings and replay.
    Method method;
    method.seconds = 0.2;
    const Job& job = planned.jobs[bytes.size() / 4 % planned.jobs.size()];
    // Whatever is written can be replayed, so Rejected is not caught.
    Document saved = read_document(write_document({{sources}, {execute(job, sources, method)}, std::nullopt}));
    replay_document(saved);
    return true;
  } catch (const InputError&) {
    return false;
  } catch (const Diagnosed&) {
    return false;
  } catch (const GaveUp&) {
    return false;
  }
}

bool try_result(std::string_view bytes) {
  try {
    Document document = read_document(bytes);
    replay_document(document);
    const Sink nowhere = [](std::string_view) {};
    for (Result& result : document.results) result.unpack();
    write_report(document, nowhere);
    junit_xml(document);
    summary_text(document.results);
    for (const Result& result : document.results) {
      result_text(result, false);
      if (!result.decision.counterexample) continue;
      write_picture(document, result, nowhere);
      write_trace(document, result, nowhere);
    }
    return read_document(write_document(document)).results.size() == document.results.size();
  } catch (const InputError&) {
    // A trace past its limit.
    return false;
  } catch (const Rejected&) {
    return false;
  } catch (const GaveUp&) {
    return false;
  }
}

}  // namespace heardof::testing
