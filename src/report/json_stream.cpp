#include "report/json_stream.hpp"

#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "semantics/rejected.hpp"

namespace heardof {
namespace {

/// JSON starts with ASCII, so its first four bytes tell how wide a unit is, and which end comes first.
class Transcoder {
 public:
  explicit Transcoder(Feed bytes) : bytes_(std::move(bytes)) {}

  std::string_view operator()() {
    if (width_ == 0) recognise();
    out_.clear();
    if (width_ == 1) return pending_.empty() ? bytes_() : std::string_view(out_ = std::exchange(pending_, ""));
    do {
      convert();
    } while (out_.empty() && take());
    if (out_.empty() && (!pending_.empty() || high_ != 0)) refuse();
    return out_;
  }

 private:
  [[noreturn]] static void refuse() { throw Rejected("it is not JSON: it starts like UTF-16 or UTF-32 but is not"); }

  bool take() {
    const std::string_view piece = bytes_();
    pending_ += piece;
    return !piece.empty();
  }

  void recognise() {
    while (pending_.size() < 4 && take()) {
    }
    width_ = 1;
    if (pending_.starts_with("\xEF\xBB\xBF")) pending_.erase(0, 3);
    for (const std::size_t width : {4U, 2U}) {
      for (const bool big_endian : {false, true}) {
        if (width_ != 1 || pending_.size() < width) continue;
        const char32_t first = unit(0, width, big_endian);
        if (first != 0xFEFF && (first == 0 || first >= 0x80)) continue;
        width_ = width;
        big_endian_ = big_endian;
        if (first == 0xFEFF) pending_.erase(0, width);
      }
    }
  }

  [[nodiscard]] char32_t unit(std::size_t at, std::size_t width, bool big_endian) const {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i)
      value = value << 8U | static_cast<unsigned char>(pending_[at + (big_endian ? i : width - 1 - i)]);
    return value;
  }

  void convert() {
    std::size_t at = 0;
    for (; at + width_ <= pending_.size(); at += width_) {
      const char32_t point = unit(at, width_, big_endian_);
      if ((high_ != 0) != (point >> 10U == 0x37) || point > 0x10FFFF) refuse();
      if (high_ != 0) {
        put(0x10000 + ((std::exchange(high_, 0) & 0x3FFU) << 10U | (point & 0x3FFU)));
      } else if (point >> 10U == 0x36) {
        high_ = point;
      } else {
        put(point);
      }
    }
    pending_.erase(0, at);
  }

  void put(char32_t point) {
    if (point < 0x80) return out_.push_back(static_cast<char>(point));
    unsigned more = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    out_ += static_cast<char>(0xFF80U >> more | point >> 6 * more);
    while (more-- > 0) out_ += static_cast<char>(0x80U | (point >> 6 * more & 0x3FU));
  }

  Feed bytes_;
  std::size_t width_ = 0;
  bool big_endian_ = false;
  /// The first half of a surrogate pair.
  char32_t high_ = 0;
  std::string pending_;
  std::string out_;
};

bool in_word(int c) {
  return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || c == '-' || c == '+' || c == '.' || c == 'E';
}

}  // namespace

Feed feed_of(std::string_view text) {
  return [text]() mutable { return std::exchange(text, {}); };
}

Feed in_utf8(Feed bytes) { return Transcoder(std::move(bytes)); }

Json JsonStream::value() {
  const int c = peek_past_space();
  if (c == '"') return text();
  if (c == '{') return object("", nullptr);
  if (c != '[') return parsed(word());
  Json list = Json::array();
  items("", [&] { list.push_back(value()); });
  return list;
}

std::int64_t JsonStream::integer(std::string_view name) {
  if (peek_past_space() == end) fail("a value");
  const std::string digits = word();
  std::int64_t number = 0;
  const auto [stop, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (error != std::errc() || stop != digits.data() + digits.size() || (digits.size() > 1 && digits.front() == '0'))
    throw Rejected(fmt::format("\"{}\" is not a whole number", name));
  return number;
}

Json JsonStream::object(std::string_view name, const std::function<bool(const std::string&)>& take) {
  if (depth_ == 0 && peek_past_space() != '{') return value();
  std::set<std::string> keys;
  // An ordered object would search its keys for each new one, and copy its values whenever it grows.
  std::vector<std::pair<std::string, Json>> found;
  members(name, [&](std::string key) {
    if (!keys.insert(key).second) throw Rejected("an object has a key twice");
    if (keys.size() > limits::result_keys)
      throw Rejected(fmt::format("an object is past the limit of {} keys", limits::result_keys));
    if (!take || !take(key)) found.emplace_back(std::move(key), value());
  });
  return Json::object_t(std::make_move_iterator(found.begin()), std::make_move_iterator(found.end()));
}

void JsonStream::finish() {
  if (peek_past_space() != end) fail("the end");
}

bool JsonStream::refill() {
  piece_ = feed_();
  at_ = 0;
  return !piece_.empty();
}

int JsonStream::peek_past_space() {
  for (;; ++at_) {
    const int c = peek();
    if (c != ' ' && c != '\n' && c != '\r' && c != '\t') return c;
    if (c == '\n') ++line_;
  }
}

bool JsonStream::open(char opener, char closer, std::string_view name) {
  if (peek_past_space() != opener) {
    if (peek() == end) fail(fmt::format("'{}'", opener));
    throw Rejected(
        fmt::format("\"{}\" is not, or has something that is not, {}", name, opener == '[' ? "a list" : "an object"));
  }
  ++at_;
  // A deep value is read, copied and compared by recursion.
  if (++depth_ > limits::result_depth)
    throw Rejected(fmt::format("it is nested past the limit of {} levels", limits::result_depth));
  return peek_past_space() != closer || go_on(closer);
}

bool JsonStream::go_on(char closer) {
  const int c = peek_past_space();
  if (c != ',' && c != closer) fail(fmt::format("',' or '{}'", closer));
  ++at_;
  if (c == closer) --depth_;
  return c == ',';
}

std::string JsonStream::key() {
  if (peek_past_space() != '"') fail("a key");
  std::string name = text();
  if (peek_past_space() != ':') fail("':'");
  ++at_;
  return name;
}

std::string JsonStream::text() {
  std::string token;
  bool plain = true;
  ++at_;
  for (bool escaped = false;; ++at_) {
    const int c = peek();
    if (c < ' ') fail("the rest of a string");
    if (c == '"' && !escaped) break;
    escaped = c == '\\' && !escaped;
    plain = plain && !escaped && c < 0x80;
    token += static_cast<char>(c);
  }
  ++at_;
  return plain ? token : parsed('"' + token + '"').get<std::string>();
}

std::string JsonStream::word() {
  constexpr std::size_t longest = 400;
  std::string token;
  for (int c = peek(); in_word(c) && token.size() < longest; ++at_, c = peek()) token += static_cast<char>(c);
  return token;
}

Json JsonStream::parsed(const std::string& token) {
  Json found = Json::parse(token, nullptr, false);
  if (found.is_discarded()) fail(token.starts_with('"') ? "a string in UTF-8" : "a value");
  return found;
}

void JsonStream::fail(std::string_view expected) {
  throw Rejected(fmt::format("it is not JSON: parse error at line {}: {} {}", line_,
                             peek() == end ? "it ends before" : "expected", expected));
}

}  // namespace heardof
