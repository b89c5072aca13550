#include "report/words/reasons.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <utility>

namespace heardof {
namespace {

constexpr std::size_t most_cases = 3;
constexpr std::size_t most_cases_tried = 200;
constexpr std::size_t most_facts = 3;
constexpr int most_visits = 2000;

/// "for p = 1: `a == b` is false: 1 is not 2" has a setting, a subject and a detail.
struct Reason {
  std::string setting;
  std::string subject;
  std::string detail;
  Lines cases;
};
using Reasons = std::vector<Reason>;

Lines lines_of(const Reasons& reasons) {
  Lines lines;
  for (const Reason& reason : reasons) {
    lines.push_back((reason.setting.empty() ? "" : reason.setting + ": ") + reason.subject +
                    (reason.detail.empty() ? "" : ": " + reason.detail));
    append(lines, reason.cases, "  ");
  }
  return lines;
}

Reasons operator+(Reasons first, const Reasons& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

// The setting goes before the first reason, and runs on into that reason's own.
Reasons within(const std::string& setting, Reasons reasons) {
  if (reasons.empty()) return reasons;
  std::string& own = reasons.front().setting;
  const bool both_bind = setting.starts_with("for ") && own.starts_with("for ");
  own = own.empty() ? setting : setting + ", " + own.substr(both_bind ? 4 : 0);
  return reasons;
}

class Reasoner {
 public:
  Reasoner(Voice voice, Quoter& quoter) : voice_(voice), quoter_(quoter) {}

  /// `e` has this value in the scene. Only what evaluation reaches is looked at, since the rest may have no value.
  Reasons of(const Expr& e, bool value, const Scene& scene) {
    if (e->constant() || ++visits_ > most_visits) return {};
    if (quoter_.comparison(*e)) return {{"", subject(e, value), compared(e, scene), {}}};
    switch (e->op) {
      case Op::Not:
        if (!quoter_.comparison(*e->args[0])) return of(e->args[0], !value, scene);
        return {{"", subject(e, value), compared(e->args[0], scene), {}}};
      case Op::And:
      case Op::Or: return connected(e, value, scene);
      case Op::If: {
        const bool first = holds(e->args[0], scene);
        const Reasons test = aside(e->args[0], first, scene);
        return test + of(e->args[first ? 1 : 2], value, scene);
      }
      case Op::Forall:
      case Op::Exists: return quantified(e, value, scene);
      case Op::Previous: return after(std::max(0, scene.round - 1), e->args[0], value, scene);
      case Op::Initially: return after(0, e->args[0], value, scene);
      case Op::Once:
        for (Round r = 1; r <= scene.round && value; ++r) {
          if (holds(e->args[0], scene.after(r)))
            return {{"", subject(e, true), fmt::format("that was so after round {}", r), {}}};
        }
        return {{"", subject(e, false), "that has been so after no round yet", {}}};
      default: return {{"", subject(e, value), "", {}}};
    }
  }

  /// Values with the same reasons share a case, and a single case with a single reason needs no line of its own.
  Reason for_each(std::string heading, const Expr& body, Integer id, const IntegerSet& values, bool value,
                  const Scene& scene) {
    const std::string name = quoter_.variable_name(id, body);
    if (values.empty()) return {"", std::move(heading), fmt::format("there is no {} to try", name), {}};
    std::vector<std::pair<Lines, IntegerSet>> cases;
    std::size_t told = 0;
    for (; told < std::min(values.size(), most_cases_tried) && visits_ < most_visits; ++told) {
      const Reasons reasons = aside(with_value(body, id, values[told]), value, scene);
      Lines lines = lines_of(reasons);
      if (quoter_.comparison(*body) && reasons.size() == 1) lines = {reasons[0].detail};
      if (lines.empty()) lines = {value ? "it is true" : "it is false"};
      auto known = std::find_if(cases.begin(), cases.end(), [&](const auto& c) { return c.first == lines; });
      if (known == cases.end() && cases.size() == most_cases) break;
      if (known == cases.end()) known = cases.insert(cases.end(), {std::move(lines), {}});
      known->second.push_back(values[told]);
    }
    Reason reason{"", std::move(heading), "", {}};
    for (auto& [lines, group] : cases) {
      const std::string which =
          group.size() == 1 ? fmt::format("= {}", group[0]) : "in " + value_text({0, group}, Type::Set);
      std::string& first = lines.front();
      const bool nested = first.starts_with("for ");
      first = fmt::format("for {} {}{} {}", name, which, nested || first.starts_with("it ") ? ',' : ':',
                          first.substr(nested ? 4 : 0));
      for (std::size_t i = 1; i < lines.size(); ++i) lines[i].insert(0, "  ");
      append(reason.cases, std::move(lines));
    }
    if (told < values.size()) reason.cases.push_back(fmt::format("and so on for {} more", values.size() - told));
    if (reason.cases.size() == 1) reason.detail = std::exchange(reason.cases, {}).front();
    return reason;
  }

  std::string subject(const Expr& e, bool value) {
    const bool refuses = voice_ == Voice::Rule && !aside_;
    return quoter_.quoted(e) + (value ? " is true" : refuses ? " refuses" : " is false");
  }

 private:
  // Unlike `substitute`, it leaves a comparison of two constants standing, so that its sides can be told.
  Expr with_value(const Expr& e, Integer id, Integer x) {
    if (!quoter_.comparison(*e)) return substitute(e, id, number(x));
    ExprNode node = *e;
    for (Expr& arg : node.args)
      arg = e->op == Op::Not || e->op == Op::And ? with_value(arg, id, x) : substitute(arg, id, number(x));
    return std::make_shared<const ExprNode>(std::move(node));
  }

  // A part whose being false is not itself the refusal.
  Reasons aside(const Expr& e, bool value, const Scene& scene) {
    const bool before = std::exchange(aside_, true);
    Reasons reasons = of(e, value, scene);
    aside_ = before;
    return reasons;
  }

  Reasons after(Round round, const Expr& e, bool value, const Scene& scene) {
    return within(round == 0 ? "at the start" : fmt::format("after round {}", round), of(e, value, scene.after(round)));
  }

  Reasons connected(const Expr& e, bool value, const Scene& scene) {
    const bool first = holds(e->args[0], scene);
    const bool one_decides = value == (e->op == Op::Or);
    if (one_decides && first != value) return of(e->args[1], value, scene);
    const Reasons left =
        quoter_.implication(*e) ? aside(e->args[0]->args[0], !value, scene) : of(e->args[0], value, scene);
    return one_decides ? left : left + of(e->args[1], value, scene);
  }

  Reasons quantified(const Expr& e, bool value, const Scene& scene) {
    const IntegerSet domain = evaluate(e->args[0], scene).set;
    if (value != (e->op == Op::Exists)) {
      // That something holds of all is rarely what the reader asks about.
      if (value) return {{"", subject(e, value), "", {}}};
      return {for_each(subject(e, value), e->args[1], e->number, domain, value, scene)};
    }
    for (const Integer x : domain) {
      const Expr body = with_value(e->args[1], e->number, x);
      if (holds(body, scene) != value) continue;
      Reasons reasons = of(body, value, scene);
      if (reasons.empty()) reasons = {{"", subject(e, value), "", {}}};
      return within(fmt::format("for {} = {}", quoter_.variable_name(e->number, e->args[1]), x), reasons);
    }
    return {};
  }

  std::string compared(const Expr& written, const Scene& scene) {
    Expr e = written->op == Op::Not || written->op == Op::And ? written->args[0] : written;
    const auto side = [&](int i) {
      const Expr& arg = e->args[i];
      if (arg->op != Op::Range) return value_text(evaluate(arg, scene), arg->type);
      return fmt::format("{}..{}", evaluate(arg->args[0], scene).number, evaluate(arg->args[1], scene).number);
    };
    const std::string a = side(0);
    const std::string b = side(1);
    const bool yes = holds(e, scene);
    std::string text;
    if (e->op == Op::Equal || (written->op == Op::And && yes && !holds(written, scene))) {
      text = yes ? "both are " + a : fmt::format("{} is not {}", a, b);
    } else if (e->op != Op::AtMost) {
      text = fmt::format("{} is {}{} {}", a, yes ? "" : "not ", e->op == Op::In ? "in" : "within", b);
    } else {
      text = ordered(*e, yes, written != e, evaluate(e->args[0], scene).number, evaluate(e->args[1], scene).number);
    }
    Lines facts;
    for (const Expr& arg : e->args) gather(arg, true, scene, facts);
    // What was heard is told with its round.
    if (e->reads.heard) std::erase(facts, fmt::format("`r` is {}", scene.round));
    return facts.empty() ? text : fmt::format("{}, as {}", text, fmt::join(facts, " and "));
  }

  // Of `a <= b`, which the user may have `negated` by writing `b < a`.
  [[nodiscard]] std::string ordered(const ExprNode& e, bool yes, bool negated, Integer a, Integer b) const {
    const bool left_is_own = e.args[0]->reads.heard && !e.args[1]->reads.heard;
    if (voice_ == Voice::Condition || !e.reads.heard) {
      if (e.args[1]->constant())
        return fmt::format("{} is {} {}", a, !yes ? "more than" : negated ? "not more than" : "at most", b);
      return fmt::format("{} is {} {}", b, !yes ? "less than" : negated ? "not less than" : "at least", a);
    }
    if (negated && yes) {
      return left_is_own ? fmt::format("it has {} and needs more than {}", a, b)
                         : fmt::format("it has {} and needs less than {}", b, a);
    }
    if (left_is_own) return fmt::format("it has {}{} {}", a, yes ? ", which is at most" : " and allows at most", b);
    return fmt::format("it has {}{} {}", b, yes ? ", which is at least" : " and needs at least", a);
  }

  // The values inside a comparison that a reader cannot see from what was heard. `shown` is for a whole side.
  void gather(const Expr& e, bool shown, const Scene& scene, Lines& facts) {
    if (!e->reads.state() || facts.size() == most_facts || e->type == Type::Boolean) return;
    const auto note = [&](const Expr& part) {
      std::string fact = quoter_.quoted(part) + " is " + value_text(evaluate(part, scene), part->type);
      if (std::find(facts.begin(), facts.end(), fact) == facts.end()) facts.push_back(std::move(fact));
    };
    switch (e->op) {
      case Op::If: {
        const Expr& test = e->args[0];
        const bool extreme = test->op == Op::AtMost && test->where.offset == e->where.offset;
        if (!extreme) return note(test);
        for (const Expr& arg : test->args) {
          if (!arg->constant() && facts.size() < most_facts) note(arg);
        }
        return;
      }
      case Op::Least:
      case Op::Greatest: return note(e->args[0]);
      case Op::Filter:
      case Op::Sum:
      case Op::HeardIn:
      case Op::HeardBy:
      case Op::Stored:
      case Op::Previous:
      case Op::Initially:
      case Op::CurrentRound: return shown ? void() : note(e);
      case Op::Index: return gather(e->args[0], false, scene, facts);
      case Op::Heard: return;
      default:
        for (const Expr& arg : e->args) gather(arg, false, scene, facts);
    }
  }

  Voice voice_;
  Quoter& quoter_;
  bool aside_ = false;
  int visits_ = 0;
};

}  // namespace

Lines why_false(const Expr& condition, const Scene& scene, Voice voice, Quoter& quoter) {
  Reasoner reasoner(voice, quoter);
  const Lines lines = lines_of(reasoner.of(condition, false, scene));
  return lines.empty() ? Lines{reasoner.subject(condition, false)} : lines;
}

Lines why_never(const std::string& subject, const Expr& condition, Integer id, const IntegerSet& values,
                const Scene& scene, Quoter& quoter) {
  return lines_of({Reasoner(Voice::Rule, quoter).for_each(subject, condition, id, values, false, scene)});
}

}  // namespace heardof
