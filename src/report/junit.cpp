#include "report/junit.hpp"

#include <fmt/format.h>

#include "report/markup.hpp"
#include "report/text.hpp"

namespace heardof {

std::string junit_xml(const Document& document) {
  std::string xml = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"heardof\">\n";
  std::vector<std::vector<const Result*>> suites(document.specifications.size());
  for (const Result& result : document.results) suites[result.subject.specification].push_back(&result);
  for (int i = 0; i < std::ssize(document.specifications); ++i) {
    const std::string suite = escaped(document.specifications[i].front().name);
    std::string cases;
    int tests = 0;
    int failures = 0;
    int errors = 0;
    double seconds = 0;
    for (const Result* member : suites[i]) {
      const Result& result = *member;
      ++tests;
      seconds += result.seconds;
      const std::string text = escaped(result_text(result, false));
      std::string body = fmt::format("<system-out>{}</system-out>", text);
      if (!result.ok()) {
        ++(result.unknown() ? errors : failures);
        body = fmt::format("<{0} message=\"{1}\">{2}</{0}>", result.unknown() ? "error" : "failure",
                           escaped(verdict_of(result)), text);
      }
      cases += fmt::format("    <testcase classname=\"{}\" name=\"{} ({})\" time=\"{:.3f}\">{}</testcase>\n", suite,
                           escaped(result.subject.name), escaped(size_of(result.subject)), result.seconds, body);
    }
    xml += fmt::format(
        "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"{}\" time=\"{:.3f}\">\n{}  </testsuite>\n",
        suite, tests, failures, errors, seconds, cases);
  }
  return xml + "</testsuites>\n";
}

}  // namespace heardof
