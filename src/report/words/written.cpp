#include "report/words/written.hpp"

#include <algorithm>
#include <cctype>

namespace heardof {
namespace {

constexpr int longest_read = 2000;

bool in_word(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return byte < 0x80 && (std::isalnum(byte) != 0 || c == '_');
}

bool defines(std::string_view word) {
  return word == "def" || word == "const" || word == "predicate" || word == "strategy";
}

// The words that open a declaration are reserved, so the last one outside a comment is the one.
std::size_t declaration_start(std::string_view text, std::size_t end) {
  while (end > 0) {
    std::size_t start = end;
    while (start > 0 && in_word(text[start - 1])) --start;
    const std::string_view word = text.substr(start, end - start);
    if (defines(word) || word == "check") {
      const std::size_t line = text.rfind('\n', start) + 1;
      if (text.substr(line, start - line).find('#') == std::string_view::npos) return start;
    }
    end = std::min(start, end - 1);
  }
  return 0;
}

std::vector<Token> tokens_of(std::string_view text) {
  try {
    std::vector<Token> tokens = tokenize({"", std::string(text), true, false}, 0);
    tokens.pop_back();
    return tokens;
  } catch (const InputError&) {
    return {};
  }
}

// Every name that the tokens bind, whether or not its scope has ended: one too many only costs a plainer text.
std::set<std::string> bound_names(const std::vector<Token>& tokens) {
  std::set<std::string> names;
  const auto is = [&](std::size_t i, std::string_view text) { return i < tokens.size() && tokens[i].text == text; };
  if (is(2, "(") && defines(tokens[0].text)) {
    for (std::size_t i = 3; i < tokens.size() && !is(i, ")"); i += is(i + 1, ",") ? 2 : 1) names.insert(tokens[i].text);
  }
  for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
    const bool call = is(i - 1, "(") && (is(i - 2, "union") || is(i - 2, "sum") || is(i - 2, "jump"));
    const bool opens = call || is(i - 1, "forall") || is(i - 1, "exists") || is(i - 1, "{") || is(i - 1, ",");
    if (opens && tokens[i].kind == Token::Kind::Name && (is(i + 1, "in") || is(i + 1, "<=") || is(i + 1, ":")))
      names.insert(tokens[i].text);
  }
  return names;
}

}  // namespace

const Written::Opening& Written::before(Location where) {
  const auto [entry, fresh] = openings_.try_emplace({where.source, where.offset});
  if (!fresh || !where.known()) return entry->second;
  const std::string_view text = sources_.at(where.source).text;
  const std::size_t start = declaration_start(text, where.offset);
  const std::vector<Token> opening = tokens_of(text.substr(start, where.offset - start));
  entry->second.locals = bound_names(opening);
  if (opening.size() == 3 && defines(opening[0].text)) entry->second.name = opening[1].text;
  return entry->second;
}

std::vector<Token> Written::tokens(Location where) const {
  if (!where.known() || where.length > longest_read) return {};
  return tokens_of(std::string_view(sources_.at(where.source).text).substr(where.offset, where.length));
}

std::optional<std::string> Written::self_contained(Location where) {
  const std::vector<Token> own = tokens(where);
  if (own.empty()) return std::nullopt;
  const std::set<std::string> rebound = bound_names(own);
  const auto foreign = [&](const Token& token) { return is_local(token.text, where) && !rebound.contains(token.text); };
  if (std::any_of(own.begin(), own.end(), foreign)) return std::nullopt;
  return excerpt(sources_, where);
}

std::string Written::word_after(Location where) const {
  if (!where.known()) return "";
  const std::string& text = sources_.at(where.source).text;
  std::size_t at = where.offset + where.length;
  while (at < text.size() && (text[at] == ')' || text[at] == '#' || (text[at] >= 0 && text[at] <= ' ')))
    at = text[at] == '#' ? std::min(text.find('\n', at), text.size()) : at + 1;
  std::size_t end = at;
  while (end < text.size() && in_word(text[end])) ++end;
  return at == text.size() ? "\n" : text.substr(at, end - at);
}

std::optional<std::string> Written::defined_as(Location where) {
  const std::string& name = before(where).name;
  if (name.empty()) return std::nullopt;
  // Only an operator can carry the body further.
  const std::string next = word_after(where);
  const bool goes_on = next.empty() || next == "and" || next == "or" || next == "implies" || next == "in";
  return goes_on ? std::nullopt : std::optional(name);
}

}  // namespace heardof
