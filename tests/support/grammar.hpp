// The table of productions in grammar.txt.
//
// A line `TYPE: NEEDS` starts productions of that type, and each is a line `WEIGHT NEEDS TEXT`. The needs are `-`, or
// flags with commas between them, which the scope must have or, after `!`, lack. In the text:
//
//   $type      any production of that type, or a constant that the generator supplies
//   #kind  '   declares a variable of that kind; the variable that this production declared last
//   ?kind      any variable of that kind that is in scope
//   A ;; B     B, where each @ stands for one drawing of A, also in the productions under B
//   `...`      changes the scope for the rest of the text: `+flag`, `-flag`, `bind` (the declared variable comes into
//              scope), `1..3` (the depth of each later part is drawn from that range), `save` and `restore`
//
// A production that names its own type or an earlier one uses up a level of depth, and is not drawn at depth 0.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace heardof::testing {

struct Production {
  int weight = 1;
  std::vector<std::string> needs;
  std::string text;
  bool recursive = false;
  /// The kinds of variable and the types that it names before it changes the scope. Each must have something to draw.
  std::vector<std::string> variables;
  std::vector<std::string> types;
};

const std::map<std::string, std::vector<Production>>& grammar();

/// The name that starts at `at`.
std::string name_at(std::string_view text, std::size_t at);

}  // namespace heardof::testing
