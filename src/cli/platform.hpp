// Every call that POSIX does not define, each with a fallback for systems other than Linux. Defining the macro
// HEARDOF_POSIX_ONLY selects the fallbacks on Linux too, which is the only place where they have been tested.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>

namespace heardof {

/// How many processors this process may use.
int usable_cores();

/// The memory that a child would start with, if it were forked now. The fallback gives this process's peak.
double megabytes_to_inherit();
/// The memory that a running child holds. The fallback cannot see it, and gives 0.
double resident_megabytes(pid_t child);

/// Called in a new child, so that it ends when its parent does. Where the parent cannot see the child's memory, the
/// child also raises SIGALRM once it has held more than `megabytes`. Returns false if the child must not go on.
bool become_worker(pid_t parent, std::optional<double> megabytes);
/// Waits for a child to end. Returns the most memory that it held, in megabytes.
double wait_for(pid_t child, int& status);

/// Empty unless the path stands for a file that a process has open, as /dev/fd/1 does. Then it gives the descriptor, or
/// -1 if that belongs to another process. The path's directory must be canonical.
std::optional<int> descriptor_behind(const std::filesystem::path& path);

/// Opens a new file that has no name in a directory, for writing. Returns -1 where that is not possible.
int open_unnamed(const std::filesystem::path& directory, mode_t mode);
/// Gives such a file a name. Returns what `link` does.
int link_unnamed(int descriptor, const char* name);

}  // namespace heardof
