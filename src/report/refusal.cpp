#include "report/refusal.hpp"

#include <fmt/core.h>

#include "terms/evaluate.hpp"

namespace heardof {
namespace {

std::string shown(const Value& value, Type type) {
  if (type != Type::Set) return std::to_string(value.number);
  ProcessSet set;
  for (const Integer x : value.set) {
    if (x < 1 || x > limits::processes) return fmt::format("a set of {}", value.set.size());
    set.set(Process::numbered(x));
  }
  return "{" + list_of(set, 6) + "}";
}

std::string values(const Expr& e, const Scene& scene) {
  const bool compares = e->op == Op::AtMost || e->op == Op::Equal || e->op == Op::In || e->op == Op::Subset;
  if (!compares || e->args[0]->type == Type::Boolean || e->args[1]->op == Op::Range) return "";
  const std::string a = shown(evaluate(e->args[0], scene), e->args[0]->type);
  const std::string b = shown(evaluate(e->args[1], scene), e->args[1]->type);
  if (e->op == Op::In) return fmt::format(": {} is not in {}", a, b);
  if (e->op == Op::Equal) return fmt::format(": {} is not {}", a, b);
  if (e->op == Op::Subset) return fmt::format(": {} is not within {}", a, b);
  return e->args[0]->reads.heard ? fmt::format(": it has {} and allows at most {}", a, b)
                                 : fmt::format(": it has {} and needs at least {}", b, a);
}

void false_parts(const Expr& e, const Scene& scene, const std::vector<Source>& sources,
                 std::vector<std::string>& lines) {
  // The first operand of `implies` is a negation that the user did not write.
  if (e->op == Op::And || (e->op == Op::Or && e->args[0]->op != Op::Not)) {
    const bool first_holds = holds(e->args[0], scene);
    if (!first_holds) false_parts(e->args[0], scene, sources, lines);
    if (first_holds || e->op == Op::Or) false_parts(e->args[1], scene, sources, lines);
  } else {
    lines.push_back(fmt::format("{} refuses{}", quoted(sources, e->where, "the condition"), values(e, scene)));
  }
}

const char* reason(Form form) {
  switch (form) {
    case Form::MinimalOblivious: return "its predicate never delivers exactly this set in one round";
    case Form::MinimalConservative: return "its predicate never delivers exactly this history to one process";
    case Form::Combination: return "no states that its factors accept intersect to this one";
    case Form::Succession:
    case Form::Repetition: return "the history cannot be cut into pieces that its parts accept";
    default: return "none of its instances accepts";
  }
}

}  // namespace

std::string quoted(const std::vector<Source>& sources, Location where, const std::string& otherwise) {
  constexpr std::size_t longest = 72;
  const std::string text = excerpt(sources, where);
  std::size_t end = 0;
  while (end < text.size() && end < longest) next_code_point(text, end);
  return text.empty() ? otherwise : fmt::format("`{}{}`", text.substr(0, end), end < text.size() ? "..." : "");
}

std::vector<std::string> refusal(const Term& strategy, const State& state, int n, const std::vector<Source>& sources) {
  std::vector<std::string> lines;
  if (strategy->form == Form::When) {
    false_parts(strategy->expr, scene_of(state, n), sources, lines);
  } else if (strategy->form == Form::Union) {
    for (const Term& part : strategy->parts) {
      for (std::string& line : refusal(part, state, n, sources)) lines.push_back(std::move(line));
    }
  } else {
    lines.push_back(
        fmt::format("{} refuses: {}", quoted(sources, strategy->where, "the strategy"), reason(strategy->form)));
  }
  return lines;
}

}  // namespace heardof
