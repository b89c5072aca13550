#include "language/parser.hpp"

#include <fmt/core.h>

#include <map>

#include "language/lexer.hpp"
#include "language/suggest.hpp"

namespace heardof {
namespace {

using Kind = Syntax::Kind;

// Loosest first.
enum Level { Implies = 1, Or, And, Not, Comparison, Range, Additive, Sequence, Multiplicative, Unary };

int level_of(const Token& token) {
  static const std::map<std::string, int> levels{{"implies", Implies},  {"or", Or},
                                                 {"and", And},          {"==", Comparison},
                                                 {"!=", Comparison},    {"<", Comparison},
                                                 {"<=", Comparison},    {">", Comparison},
                                                 {">=", Comparison},    {"in", Comparison},
                                                 {"..", Range},         {"+", Additive},
                                                 {"-", Additive},       {"|", Additive},
                                                 {"~>", Sequence},      {"*", Multiplicative},
                                                 {"/", Multiplicative}, {"%", Multiplicative},
                                                 {"&", Multiplicative}};
  const auto found = levels.find(token.text);
  return found == levels.end() ? 0 : found->second;
}

class Parser {
 public:
  Parser(Specification& out, int source) : out_(out), tokens_(tokenize(out.sources[source], source)) {}

  void run(bool fragment, Fragments fragments) {
    if (fragment && !at_declaration()) {
      if (fragments == Fragments::Claims) {
        check();
      } else {
        out_.terms.push_back(expression());
      }
    }
    while (peek().kind != Token::Kind::End) declaration();
  }

 private:
  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(position_ + ahead, tokens_.size() - 1)];
  }
  [[nodiscard]] bool at(std::string_view text) const { return peek().text == text; }
  const Token& take() { return tokens_[position_++]; }
  bool accept(std::string_view text) {
    if (!at(text)) return false;
    ++position_;
    return true;
  }

  [[noreturn]] void fail(const std::string& wanted, std::vector<std::string> words = {}) const {
    const Token& token = peek();
    if (token.kind == Token::Kind::End)
      throw InputError(fmt::format("expected {}, but the text ends", wanted), token.where);
    words.insert(words.end(), keywords().begin(), keywords().end());
    std::string hint = token.kind == Token::Kind::Name ? suggestion(token.text, words) : "";
    if (token.text == "=") hint = "; did you mean '=='?";
    // In `NOT x` or `Forall p`, the word before was taken for a name.
    if (position_ > 0 && tokens_[position_ - 1].kind == Token::Kind::Name) {
      const Token& before = tokens_[position_ - 1];
      const std::string note = suggestion(before.text, {"not", "forall", "exists", "check", "processes", "rounds",
                                                        "const", "def", "predicate", "strategy"});
      if (note.starts_with("; upper"))
        throw InputError(fmt::format("'{}' is no keyword{}", before.text, note), before.where);
    }
    throw InputError(fmt::format("expected {}, found '{}'{}", wanted, token.text.substr(0, 80), hint), token.where);
  }

  void expect(const std::string& text) {
    if (!accept(text)) fail("'" + text + "'", {text});
  }

  const Token& name() {
    if (peek().kind == Token::Kind::Keyword) fail("a name, which a keyword cannot be");
    if (peek().kind != Token::Kind::Name) fail("a name");
    return take();
  }

  [[nodiscard]] Location since(Location start) const {
    const Location last = tokens_[position_ - 1].where;
    return {start.source, start.offset, last.offset + last.length - start.offset};
  }

  [[nodiscard]] Syntax node(Kind kind, std::string text, std::vector<Syntax> args, Location start) const {
    Syntax syntax{kind, std::move(text), std::move(args), since(start), 1};
    for (const Syntax& arg : syntax.args) syntax.depth = std::max(syntax.depth, arg.depth + 1);
    if (syntax.depth > limits::depth) {
      throw InputError(fmt::format("this chain is past the limit of {} operators", limits::depth), syntax.where);
    }
    return syntax;
  }

  template <class... Args>
  static std::vector<Syntax> moved(Args&&... args) {
    std::vector<Syntax> list;
    (list.push_back(std::forward<Args>(args)), ...);
    return list;
  }

  [[nodiscard]] bool at_definition() const { return at("const") || at("def") || at("predicate") || at("strategy"); }
  [[nodiscard]] bool at_declaration() const {
    return at_definition() || at("processes") || at("rounds") || at("check");
  }

  void declaration() {
    if (at("processes") || at("rounds")) {
      const Token& keyword = take();
      std::optional<Syntax>& slot = keyword.text == "rounds" ? out_.rounds : out_.processes;
      if (slot) throw InputError(fmt::format("'{}' is given twice", keyword.text), keyword.where);
      slot = expression();
    } else if (accept("check")) {
      check();
    } else if (at_definition()) {
      definition();
    } else {
      fail("a declaration (processes, rounds, const, def, predicate, strategy or check)");
    }
  }

  void definition() {
    Definition made;
    made.keyword = take().text;
    made.where = peek().where;
    made.name = name().text;
    if (made.keyword != "const" && accept("(")) {
      while (!accept(")")) {
        if (!made.parameters.empty()) expect(",");
        const Token& parameter = name();
        if (std::find(made.parameters.begin(), made.parameters.end(), parameter.text) != made.parameters.end()) {
          throw InputError(fmt::format("parameter '{}' is given twice", parameter.text), parameter.where);
        }
        if (std::ssize(made.parameters) == limits::binders) fail(fmt::format("at most {} parameters", limits::binders));
        made.parameters.push_back(parameter.text);
      }
    }
    expect("=");
    made.body = expression();
    out_.definitions.push_back(std::move(made));
  }

  void check() {
    CheckSyntax made;
    made.negated = accept("not");
    if (peek(1).text == ":") {
      made.name = name().text;
      take();
      made.negated = made.negated || accept("not");
    }
    const Location start = peek().where;
    made.terms.push_back(expression(Range));
    claim(made);
    made.where = since(start);
    out_.checks.push_back(std::move(made));
  }

  void claim(CheckSyntax& made) {
    if (accept("is")) {
      static const std::map<std::string, Relation> properties{{"symmetric", Relation::Symmetric},
                                                              {"totally_symmetric", Relation::TotallySymmetric},
                                                              {"round_symmetric", Relation::RoundSymmetric},
                                                              {"oblivious", Relation::Oblivious},
                                                              {"conservative", Relation::Conservative}};
      if (!properties.contains(peek().text)) {
        fail("symmetric, totally_symmetric, round_symmetric, oblivious or conservative",
             {"symmetric", "totally_symmetric", "round_symmetric", "oblivious", "conservative"});
      }
      made.relation = properties.at(take().text);
      return;
    }
    const bool swapped = at(">=");
    if (accept("valid")) {
      expect("for");
    } else if (accept("dominates")) {
      made.relation = Relation::Dominates;
      made.terms.push_back(expression(Range));
      expect("for");
    } else if (at("<=") || at(">=") || at("==")) {
      made.relation = take().text == "==" ? Relation::Equal : Relation::Included;
    } else {
      fail("'valid for', 'dominates', '<=', '==' or 'is'", {"valid", "dominates", "is"});
    }
    made.terms.push_back(expression(Range));
    if (swapped) std::swap(made.terms[0], made.terms[1]);
  }

  Syntax expression(int loosest = Implies) {
    if (++nesting_ > limits::brackets) {
      throw InputError(fmt::format("this is nested past the limit of {} levels", limits::brackets), peek().where);
    }
    const Location start = peek().where;
    Syntax left = prefixed();
    for (int last = 0;;) {
      const bool outside = at("not") && peek(1).text == "in";
      const int level = outside ? Comparison : level_of(peek());
      if (level < loosest) break;
      if (level == last && (level == Comparison || level == Range)) fail("'and' between two comparisons");
      last = level;
      if (outside) take();
      std::string op = take().text;
      std::vector<Syntax> args = moved(std::move(left));
      const bool open = level == Range && (at(":") || at(",") || at("where") || at(")"));
      if (!open) args.push_back(expression(level == Implies ? level : level + 1));
      left = node(Kind::Operator, std::move(op), std::move(args), start);
      if (outside) left = node(Kind::Operator, "not", moved(std::move(left)), start);
    }
    --nesting_;
    return left;
  }

  Syntax prefixed() {
    const Location start = peek().where;
    if (accept("not")) return node(Kind::Operator, "not", moved(expression(Not)), start);
    if (accept("-")) return node(Kind::Operator, "-", moved(expression(Unary)), start);
    if (at("forall") || at("exists")) {
      std::string word = take().text;
      return node(Kind::Binder, std::move(word), binding(), start);
    }
    Syntax base = primary();
    while (true) {
      if (accept("[")) {
        Syntax index = expression();
        expect("]");
        base = node(Kind::Index, "", moved(std::move(base), std::move(index)), start);
      } else if (at("omega") || accept("^")) {
        base = accept("omega") ? node(Kind::Operator, "^omega", moved(std::move(base)), start)
                               : node(Kind::Operator, "^", moved(std::move(base), primary()), start);
      } else {
        return base;
      }
    }
  }

  std::vector<Syntax> binding() {
    std::vector<Syntax> args;
    do {
      const Token& variable = name();
      const bool subset = accept("<=");
      if (!subset) expect("in");
      args.push_back(
          node(subset ? Kind::Subset : Kind::Member, variable.text, moved(expression(Range)), variable.where));
    } while (accept(","));
    if (accept("where")) args.push_back(expression());
    expect(":");
    args.push_back(expression());
    return args;
  }

  std::vector<Syntax> list(const std::string& close) {
    std::vector<Syntax> items;
    while (!accept(close)) {
      items.push_back(expression());
      if (!at(close) && !accept(",")) fail("',' or '" + close + "'");
    }
    return items;
  }

  Syntax primary() {
    const Location start = peek().where;
    if (peek().kind == Token::Kind::Number) {
      std::string digits = take().text;
      return node(Kind::Number, std::move(digits), {}, start);
    }
    if (accept("{")) return node(Kind::Set, "", list("}"), start);
    if (accept("[")) return node(Kind::Array, "", list("]"), start);
    if (accept("(")) {
      Syntax inner = expression();
      expect(")");
      return inner;
    }
    if (peek().kind != Token::Kind::Name) fail("a value or a term");
    std::string word = take().text;
    if (!accept("(")) return node(Kind::Name, std::move(word), {}, start);
    if (word != "sum" && word != "union") {
      const std::string note = suggestion(word, {"sum", "union"});
      if (!note.empty() && (peek(1).text == "in" || peek(1).text == "<=") && note.starts_with("; upper")) {
        throw InputError(fmt::format("'{}' is no keyword{}", word, note), start);
      }
      return node(Kind::Call, std::move(word), list(")"), start);
    }
    std::vector<Syntax> args = binding();
    expect(")");
    return node(Kind::Binder, std::move(word), std::move(args), start);
  }

  Specification& out_;
  std::vector<Token> tokens_;
  std::size_t position_ = 0;
  int nesting_ = 0;
};

}  // namespace

Specification parse(const std::vector<Source>& sources, Fragments fragments) {
  Specification specification;
  specification.sources = sources;
  for (int i = 0; i < std::ssize(sources); ++i) Parser(specification, i).run(sources[i].fragment, fragments);
  return specification;
}

}  // namespace heardof
