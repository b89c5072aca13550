#include "cli/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "terms/error.hpp"

namespace heardof {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const char* action, const std::string& path, int error) {
  throw InputError(fmt::format("cannot {} {}: {}", action, path, std::strerror(error)));
}

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) close(number_);
  }
  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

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

std::string read_file(const std::string& path, std::size_t most_bytes) {
  const Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (file.get() < 0 || fstat(file.get(), &status) != 0) fail("read", path, errno);
  std::string bytes;
  std::array<char, 65536> buffer{};
  while (std::max(bytes.size(), static_cast<std::size_t>(status.st_size)) <= most_bytes) {
    const ssize_t count = read(file.get(), buffer.data(), buffer.size());
    if (count == 0) return bytes;
    if (count < 0 && errno != EINTR) fail("read", path, errno);
    if (count > 0) bytes.append(buffer.data(), count);
  }
  throw InputError(fmt::format("{} is past the limit of {} bytes", path, most_bytes));
}

void require_writable(const fs::path& path) {
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) fail("write", path, EISDIR);
  if (fs::exists(path, ignored) && access(path.c_str(), W_OK) != 0) fail("write", path, errno);
  if (!special(path) && access(resolved(path).parent_path().c_str(), W_OK) != 0) fail("write", path, errno);
}

void write_file(const fs::path& path, std::string_view contents) {
  if (special(path)) {
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (file.get() < 0 || !write_all(file.get(), contents)) fail("write", path, errno);
    return;
  }
  const fs::path target = resolved(path);
  std::string scratch = target.parent_path() / ".heardof-XXXXXX";
  const Descriptor file(mkstemp(scratch.data()));
  if (file.get() < 0) fail("write", path, errno);
  const mode_t mask = umask(0);
  umask(mask);
  struct stat old {};
  const mode_t mode = stat(target.c_str(), &old) == 0 ? old.st_mode & 0777U : 0666U & ~mask;
  if (fchmod(file.get(), mode) != 0 || !write_all(file.get(), contents) || fsync(file.get()) != 0 ||
      rename(scratch.c_str(), target.c_str()) != 0) {
    const int error = errno;
    unlink(scratch.c_str());
    fail("write", path, error);
  }
}

void make_directory(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) fail("create the directory", path, error.value());
}

void print(std::string_view text) {
  if (!write_all(STDOUT_FILENO, text)) fail("write to", "standard output", errno);
}

}  // namespace heardof
