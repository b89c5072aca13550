// A claim about round changes as deployed protocols make them.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "terms/term.hpp"

namespace heardof {

/// What follows `with`. Each is a constant from 0 up, except in a Family.
struct Settings {
  Expr halts = number(0);
  Expr byzantine = number(0);
  Expr restarts = number(0);
  /// Null for no limit.
  Expr buffer;
  Expr resend = number(0);
  /// The names of those that were written. An engine gets the claim only if it lists each of them.
  std::vector<std::string> given{};
};

struct SettingName {
  std::string_view name;
  Expr Settings::*value;
};

inline constexpr std::array<SettingName, 5> setting_names{{{"halts", &Settings::halts},
                                                           {"byzantine", &Settings::byzantine},
                                                           {"restarts", &Settings::restarts},
                                                           {"buffer", &Settings::buffer},
                                                           {"resend", &Settings::resend}}};

/// Null if there is no setting of that name.
inline const SettingName* setting_named(std::string_view name) {
  const auto* found = std::find_if(setting_names.begin(), setting_names.end(),
                                   [&](const SettingName& setting) { return setting.name == name; });
  return found == setting_names.end() ? nullptr : found;
}

/// `f progresses for P`, or `f valid for P` with a setting, a jump or endless look-ahead.
struct Deployment {
  /// Only a deadlock of the whole system refutes it, and a straggler does not.
  bool progress = false;
  Term strategy;
  Term predicate;
  Settings settings;
  Location where;
};

}  // namespace heardof
