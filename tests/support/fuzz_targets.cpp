#include "support/fuzz_targets.hpp"

#include "jobs/execute.hpp"
#include "jobs/pictures.hpp"
#include "jobs/saved.hpp"
#include "model/run.hpp"
#include "report/document.hpp"
#include "report/junit.hpp"
#include "report/text.hpp"

namespace heardof::testing {

bool try_specification(std::string_view bytes) {
  try {
    const Plan planned = plan({{decode("fuzz.ho", bytes)}}, {{3, 2, {}}}, {});
    // One check goes all the way, so that odd terms meet the analyses, the encodings and replay.
    Method method;
    method.seconds = 0.2;
    execute(planned.jobs[bytes.size() % planned.jobs.size()], planned.specifications.front(), method);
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
    write_report(document, nowhere);
    junit_xml(document);
    summary_text(document.results);
    for (const Result& result : document.results) {
      if (result.decision.counterexample) write_trace(document, result, nowhere);
    }
    return read_document(write_document(document)).results.size() == document.results.size();
  } catch (const Rejected&) {
    return false;
  } catch (const GaveUp&) {
    return false;
  }
}

}  // namespace heardof::testing
