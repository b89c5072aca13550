// The values of -n, -r and -D.
#pragma once

#include "language/elaborate.hpp"

namespace heardof {

/// A whole number in least..most. `flag` names it in errors.
int whole_number(const std::string& text, const std::string& flag, int least, int most);

/// Every combination of the swept values, with n outermost and the constants in alphabetical order.
std::vector<Overrides> sweep_points(const std::optional<std::string>& processes,
                                    const std::optional<std::string>& rounds,
                                    const std::vector<std::string>& definitions);

}  // namespace heardof
