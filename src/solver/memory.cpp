#include "solver/memory.hpp"

#include <sys/mman.h>

#include <new>
#include <string_view>
#include <system_error>

namespace heardof {

bool memory_is_short() {
  constexpr std::size_t room = std::size_t{40} << 20U;
  void* block = mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) return true;
  munmap(block, room);
  return false;
}

bool is_lack_of_memory(const std::exception& error) {
  // Z3 keeps time in a thread, whose stack takes memory.
  if (const auto* refusal = dynamic_cast<const std::system_error*>(&error))
    return refusal->code() == std::errc::resource_unavailable_try_again ||
           refusal->code() == std::errc::not_enough_memory;
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr || std::string_view(error.what()) == "out of memory";
}

}  // namespace heardof
