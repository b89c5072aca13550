// Reading JSON piece by piece, so that a long list need not be held as a tree. Every failure is Rejected.
#pragma once

#include <cstdint>
#include <functional>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace heardof {

namespace limits {
inline constexpr int result_depth = 64;
inline constexpr std::size_t result_keys = 10'000;
inline constexpr std::size_t counterexample_events = 60'000'000;
}  // namespace limits

using Json = nlohmann::ordered_json;

/// Gives a text piece by piece, and then an empty piece. A piece lasts until the next call.
using Feed = std::function<std::string_view()>;

Feed feed_of(std::string_view text);
/// The same text in UTF-8, whether it comes as that, UTF-16 or UTF-32, with or without a byte-order mark.
Feed in_utf8(Feed bytes);

class JsonStream {
 public:
  explicit JsonStream(Feed feed) : feed_(std::move(feed)) {}

  /// The next value, whole.
  Json value();
  /// The next value, which must be a whole number. `name` is for errors, here and below.
  std::int64_t integer(std::string_view name);
  /// Calls `read`, which must take one value, for each item of a list.
  template <class Read>
  void items(std::string_view name, const Read& read) {
    for (bool more = open('[', ']', name); more; more = go_on(']')) read();
  }
  /// The same for an object. `read` is given each key.
  template <class Read>
  void members(std::string_view name, const Read& read) {
    for (bool more = open('{', '}', name); more; more = go_on('}')) read(key());
  }
  /// An object without the members whose values `take` has read itself, for which it returns true. If the whole text is
  /// no object, its value.
  Json object(std::string_view name, const std::function<bool(const std::string&)>& take);
  /// Requires that nothing more follows.
  void finish();

 private:
  static constexpr int end = -1;

  int peek() { return at_ < piece_.size() || refill() ? static_cast<unsigned char>(piece_[at_]) : end; }
  bool refill();
  int peek_past_space();
  bool open(char opener, char closer, std::string_view name);
  bool go_on(char closer);
  std::string key();
  std::string text();
  std::string word();
  Json parsed(const std::string& token);
  [[noreturn]] void fail(std::string_view expected);

  Feed feed_;
  std::string_view piece_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
  int depth_ = 0;
};

}  // namespace heardof
