// Recognising that memory has run out, in the forms that this takes inside Z3.
#pragma once

#include <exception>

namespace heardof {

inline constexpr const char* no_memory = "the machine ran out of memory";

/// Whether the process is too near a limit on its memory for Z3 to start. Safe in a signal handler.
bool memory_is_short();
bool is_lack_of_memory(const std::exception& error);

}  // namespace heardof
