#include "cli/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "jobs/inputs.hpp"

namespace heardof {
namespace {

namespace fs = std::filesystem;

// A device or a pipe cannot be replaced, and has no contents to lose.
bool special(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored) && !fs::is_regular_file(path, ignored);
}

fs::path resolved(const fs::path& path) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : target;
}

}  // namespace

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

void require_writable(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) fail_to("write", path, EISDIR);
  if (fs::exists(path, ignored) && access(path.c_str(), W_OK) != 0) fail_to("write", path, errno);
  if (!special(path) && access(resolved(path).parent_path().c_str(), W_OK) != 0) fail_to("write", path, errno);
}

void write_file(const fs::path& path, std::string_view contents) {
  if (special(path)) {
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (file.get() < 0 || !write_all(file.get(), contents)) fail_to("write", path, errno);
    return;
  }
  const fs::path target = resolved(path);
  std::string scratch = target.parent_path() / ".heardof-XXXXXX";
  const Descriptor file(mkstemp(scratch.data()));
  if (file.get() < 0) fail_to("write", path, errno);
  const mode_t mask = umask(0);
  umask(mask);
  struct stat old {};
  const mode_t mode = stat(target.c_str(), &old) == 0 ? old.st_mode & 0777U : 0666U & ~mask;
  if (fchmod(file.get(), mode) != 0 || !write_all(file.get(), contents) || fsync(file.get()) != 0 ||
      rename(scratch.c_str(), target.c_str()) != 0) {
    const int error = errno;
    unlink(scratch.c_str());
    fail_to("write", path, error);
  }
}

void make_directory(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) fail_to("create the directory", path, error.value());
}

void print(std::string_view text) {
  if (!write_all(STDOUT_FILENO, text)) fail_to("write to", "standard output", errno);
}

}  // namespace heardof
