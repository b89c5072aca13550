// Tokens into the syntax of values and terms.
#pragma once

#include "language/lexer.hpp"
#include "language/syntax.hpp"

namespace heardof {

class ExpressionParser {
 public:
  explicit ExpressionParser(std::vector<Token> tokens) : tokens_(std::move(tokens)) {}

  Syntax expression() { return chain(Implies); }
  /// An expression that stops before a comparison, as each side of a claim does.
  Syntax operand() { return chain(Range); }

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(position_ + ahead, tokens_.size() - 1)];
  }
  [[nodiscard]] bool at(std::string_view text) const { return peek().text == text; }
  const Token& take() { return tokens_[position_++]; }
  bool accept(std::string_view text);
  void expect(const std::string& text);
  const Token& name();
  /// From `start` to the last token taken.
  [[nodiscard]] Location since(Location start) const;
  /// `words` are what a misspelt name here may have been meant as.
  [[noreturn]] void fail(const std::string& wanted, std::vector<std::string> words = {}) const;

  /// These count against the limit on nesting.
  void open(const std::string& bracket);
  void close(const std::string& bracket);

 private:
  // Loosest first.
  enum Level { Implies = 1, Or, And, Not, Comparison, Range, Additive, Sequence, Multiplicative, Unary };
  static int level_of(const Token& token);

  [[nodiscard]] Syntax node(Syntax::Kind kind, std::string text, std::vector<Syntax> args, Location start) const;
  [[nodiscard]] bool at_conditional() const;
  Syntax chain(int loosest);
  Syntax nested(int loosest);
  Syntax prefixed();
  Syntax primary();
  Syntax braces();
  Syntax call(std::string word, Location start);
  std::vector<Syntax> binding();
  std::vector<Syntax> list(std::vector<Syntax> items, const std::string& end);

  std::vector<Token> tokens_;
  std::size_t position_ = 0;
  int brackets_ = 0;
  int operators_ = 0;
};

}  // namespace heardof
