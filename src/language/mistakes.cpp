#include "language/mistakes.hpp"

#include <fmt/format.h>

#include <set>

#include "terms/deployment.hpp"

namespace heardof {
namespace {

std::string short_text(const Syntax& syntax, const std::vector<Source>& sources) {
  constexpr int longest = 60;
  return syntax.where.length > longest ? "..." : excerpt(sources, syntax.where);
}

std::string as_factor(const Syntax& syntax, const std::vector<Source>& sources) {
  const bool compound = syntax.kind == Syntax::Kind::Operator || syntax.kind == Syntax::Kind::If;
  return fmt::format("{}{}{}", compound ? "(" : "", short_text(syntax, sources), compound ? ")" : "");
}

bool has_type(const Meaning& meaning, Type type) {
  const auto* expr = std::get_if<Expr>(&meaning.value);
  return expr != nullptr && (*expr)->type == type;
}

std::string rounded_up(const Syntax& call, const std::vector<Source>& sources) {
  if (call.args.size() != 1 || call.args[0].kind != Syntax::Kind::Operator || call.args[0].text != "/")
    return "(a + b - 1) / b for a / b";
  const Syntax& divisor = call.args[0].args[1];
  const std::string below = as_factor(divisor, sources);
  const bool small = divisor.kind == Syntax::Kind::Number && divisor.text.size() < 10;
  return fmt::format("({} + {}) / {}", short_text(call.args[0].args[0], sources),
                     small ? std::to_string(std::stoi(divisor.text) - 1) : below + " - 1", below);
}

}  // namespace

std::string foreign_function(const Syntax& call, const std::vector<Source>& sources) {
  if (call.kind != Syntax::Kind::Call) return "";
  static const std::set<std::string> sizes{"len", "length", "count", "card", "cardinality", "Cardinality", "Len"};
  const std::string argument = call.args.size() == 1 ? short_text(call.args[0], sources) : "...";
  if (sizes.contains(call.text)) return fmt::format("; write size({})", argument);
  if (call.text == "ceil" || call.text == "ceiling")
    return "; numbers are whole, so to round up write " + rounded_up(call, sources);
  if (call.text == "floor") return "; numbers are whole and '/' rounds down, so write " + argument;
  if (call.text == "abs") return fmt::format("; write max({0}, -({0}))", argument);
  if (call.text == "jump") return "; a jump names the round that it enters, as in jump(k: size(heard(k)) >= 2)";
  return setting_named(call.text) != nullptr
             ? fmt::format("; a setting follows the claim, as in '... with {}({})'", call.text, argument)
             : "";
}

void refuse_confusion(const Syntax& syntax, const std::vector<Meaning>& args, const std::vector<Source>& sources) {
  if (args.empty()) return;
  const std::string& word = syntax.text;
  const auto text = [&](std::size_t i) { return short_text(syntax.args[i], sources); };
  const auto refuse = [&](std::size_t i, const char* wanted, const std::string& advice) {
    throw InputError(fmt::format("expected {}, and this is {}; {}", wanted, args[i].kind(), advice), args[i].where);
  };
  if (syntax.kind == Syntax::Kind::Operator) {
    static const std::set<std::string> comparisons{"==", "!=", "<", "<=", ">", ">="};
    for (std::size_t i = 0; i < 2 && comparisons.contains(word); ++i) {
      if (!has_type(args[i], Type::Set) || !has_type(args[1 - i], Type::Number)) continue;
      const std::string size = fmt::format("size({})", text(i));
      refuse(
          i, "a number",
          fmt::format("to count its members, write {} {} {}", i == 0 ? size : text(0), word, i == 0 ? text(1) : size));
    }
    if (word == "in" && has_type(args[0], Type::Set) && has_type(args[1], Type::Set))
      refuse(0, "a number", fmt::format("for a subset, write {} <= {}", text(0), text(1)));
  } else if ((word == "crash" || word == "loss") && has_type(args[0], Type::Set)) {
    refuse(0, "a number",
           fmt::format("{0}(1) is one {0} anywhere. To say that only these processes can go unheard, write product(all "
                       "- {1} <= heard)",
                       word, as_factor(syntax.args[0], sources)));
  } else if (word == "wait" && has_type(args[0], Type::Set)) {
    refuse(0, "a number", fmt::format("to wait for these processes, write when({} <= heard)", text(0)));
  } else if (word == "wait" && has_type(args[0], Type::Boolean)) {
    refuse(0, "a number", fmt::format("to wait for a condition, write when({})", text(0)));
  } else if (word == "when" && has_type(args[0], Type::Number)) {
    refuse(0, "a condition", fmt::format("to wait for so many messages, write wait({})", text(0)));
  }
}

std::optional<Warning> follow_fractions(const Syntax& syntax, const std::vector<Meaning>& args, Meaning& result,
                                        const std::vector<Source>& sources) {
  if (args.size() != 2 || !has_type(result, Type::Number)) return std::nullopt;
  result.plain = args[0].plain && args[1].plain && result.expr()->constant();
  if (result.plain) {
    const Integer top = args[0].expr()->number;
    const Integer bottom = args[1].expr()->number;
    const bool rounds = syntax.text == "/" && bottom > 0 && top % bottom != 0;
    const auto& inner = args[0].fraction ? args[0].fraction : args[1].fraction;
    if (rounds) result.fraction = {top, bottom, true};
    if (!rounds && inner && syntax.text != "%") result.fraction = {inner->top, inner->bottom, false};
    return std::nullopt;
  }
  for (std::size_t i = 0; i < 2 && syntax.text == "*"; ++i) {
    const auto& fraction = args[i].fraction;
    if (!fraction) continue;
    const std::string advice = fraction->alone ? fmt::format("write {} * {} / {}", fraction->top,
                                                             as_factor(syntax.args[1 - i], sources), fraction->bottom)
                                               : "multiply first, and divide last";
    return Warning{fmt::format("{} / {} is rounded down to a whole number before it is multiplied; {}", fraction->top,
                               fraction->bottom, advice),
                   syntax.where};
  }
  return std::nullopt;
}

}  // namespace heardof
