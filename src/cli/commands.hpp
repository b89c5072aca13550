// The five commands.
#pragma once

#include "cli/options.hpp"

namespace heardof {

enum class Exit { AsExpected = 0, NotAsExpected = 1, BadInput = 2, Unknown = 3, Internal = 4 };

/// Throws InputError, Diagnosed, GaveUp and InternalError.
Exit run_command(const Invocation& invocation);

}  // namespace heardof
