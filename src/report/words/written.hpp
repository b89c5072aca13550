// What the source says at the place that an expression or a term comes from.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "language/lexer.hpp"

namespace heardof {

inline bool same_place(Location a, Location b) {
  return a.source == b.source && a.offset == b.offset && a.length == b.length;
}

/// It reads only the declaration around a place, so its cost does not grow with the file.
class Written {
 public:
  explicit Written(const std::vector<Source>& sources) : sources_(sources) {}

  /// The text, if it means the same when it is quoted alone. It does not if it names a parameter of its definition or
  /// a variable that is bound outside it. A very long text is not given either.
  std::optional<std::string> self_contained(Location where);
  /// The name of the definition without parameters whose whole body this is.
  std::optional<std::string> defined_as(Location where);
  /// Empty for a very long text.
  [[nodiscard]] std::vector<Token> tokens(Location where) const;
  /// The word that follows the place and any closing parentheses: empty before a symbol, and "\n" at the end.
  [[nodiscard]] std::string word_after(Location where) const;
  /// Whether a name is a parameter or a bound variable at this place.
  bool is_local(const std::string& name, Location where) { return before(where).locals.contains(name); }

 private:
  /// The part of a declaration that comes before a place.
  struct Opening {
    std::set<std::string> locals;
    /// Not empty if the place starts the body of a definition without parameters.
    std::string name;
  };
  const Opening& before(Location where);

  const std::vector<Source>& sources_;
  std::map<std::pair<int, int>, Opening> openings_;
};

}  // namespace heardof
