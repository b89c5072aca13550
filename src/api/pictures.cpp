#include "api/pictures.hpp"

#include "api/saved.hpp"
#include "report/html.hpp"
#include "report/itf.hpp"

namespace heardof {
namespace {

std::string drawn(const Document& document, const Result& result, std::string (*draw)(const Exhibit&)) {
  const Statement statement = Statements(document).of(result);
  Evaluator evaluator(result.size());
  return draw({result, statement, evaluator.definitions});
}

}  // namespace

void write_report(const Document& document, const Sink& sink) {
  write_html(document, sink, [&](const Result& result) { sink(drawn(document, result, html_section)); });
}

void write_picture(const Document& document, const Result& result, const Sink& sink) {
  sink(drawn(document, result, picture_svg));
}

void write_trace(const Document& document, const Result& result, const Sink& sink) {
  write_itf(result, Statements(document).of(result), document.specifications[result.subject.specification].front().name,
            sink);
}

}  // namespace heardof
