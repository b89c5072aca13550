#include "cli/sweep.hpp"

#include <fmt/format.h>

#include <charconv>

#include "api/inputs.hpp"

namespace heardof {
namespace {

std::optional<Integer> integer(std::string_view text) {
  Integer value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

// The numbers of "a..b", or else the text itself.
std::vector<std::string> values_of(const std::string& text, const std::string& flag, std::size_t points) {
  const std::size_t dots = text.find("..");
  const auto first = integer(std::string_view(text).substr(0, dots));
  const auto last = dots == std::string::npos ? std::nullopt : integer(std::string_view(text).substr(dots + 2));
  if (!first || !last) return {text};
  if (*last < *first) throw InputError(fmt::format("{} is given the empty range {}", flag, text));
  if ((static_cast<double>(*last) - static_cast<double>(*first) + 1) * static_cast<double>(points) > limits::sweep ||
      *last - *first >= static_cast<Integer>(limits::sweep)) {
    throw InputError(Code::Limit,
                     fmt::format("with {} {} the sweep is past the limit of {} checks", flag, text, limits::sweep));
  }
  std::vector<std::string> values;
  for (Integer i = 0; i <= *last - *first; ++i) values.push_back(std::to_string(*first + i));
  return values;
}

std::map<std::string, std::string> constants_of(const std::vector<std::string>& definitions) {
  std::map<std::string, std::string> constants;
  for (const std::string& raw : definitions) {
    const std::string definition = decode("-D", raw).text;
    const std::size_t equals = definition.find('=');
    if (equals == std::string::npos)
      throw InputError(fmt::format("-D takes NAME=VALUE, and is given '{}'", definition));
    const std::string name = definition.substr(0, equals);
    require_settable(name, definition.substr(equals + 1), "-D");
    constants[name] = definition.substr(equals + 1);
  }
  return constants;
}

}  // namespace

int whole_number(const std::string& text, const std::string& flag, int least, int most) {
  const auto value = integer(text);
  if (!value || *value < least || *value > most) {
    throw InputError(
        fmt::format("{} takes a whole number from {} to the limit of {}, and is given '{}'", flag, least, most, text));
  }
  return static_cast<int>(*value);
}

std::vector<Overrides> sweep_points(const std::optional<std::string>& processes,
                                    const std::optional<std::string>& rounds,
                                    const std::vector<std::string>& definitions) {
  std::vector<Overrides> points(1);
  if (rounds) points.front().rounds = *rounds == "all" ? all_rounds : whole_number(*rounds, "-r", 1, limits::rounds);
  const auto sweep = [&](const std::string& text, const std::string& flag, const auto& set) {
    const std::vector<std::string> values = values_of(text, flag, points.size());
    std::vector<Overrides> more;
    for (const Overrides& point : points) {
      for (const std::string& value : values) set(more.emplace_back(point), value);
    }
    points = std::move(more);
  };
  if (processes) {
    sweep(*processes, "-n", [](Overrides& point, const std::string& value) {
      point.processes = value == "all" ? all_processes : whole_number(value, "-n", 1, limits::processes);
    });
  }
  for (const auto& constant : constants_of(definitions)) {
    sweep(constant.second, "-D " + constant.first,
          [&](Overrides& point, const std::string& value) { point.constants[constant.first] = value; });
  }
  return points;
}

}  // namespace heardof
