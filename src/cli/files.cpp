#include "cli/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "api/inputs.hpp"
#include "cli/platform.hpp"

namespace heardof {
namespace {

namespace fs = std::filesystem;

/// Where a path leads.
struct Target {
  fs::path path;
  bool replaced = true;
  /// If it names one of this process's open files, as /dev/stdout does.
  int descriptor = -1;
};

// Links are followed one at a time, because those in /dev/fd lead to a file that someone has open, perhaps to
// append to it, and only look like links to its name.
Target target_of(const fs::path& given) {
  constexpr int most_links = 40;
  std::error_code error;
  fs::path path = given;
  for (int links = 0; links <= most_links; ++links) {
    const fs::path directory = fs::canonical(path.has_parent_path() ? path.parent_path() : ".", error);
    if (error) return {path};
    path = directory / path.filename();
    if (const auto descriptor = descriptor_behind(path)) return {path, false, *descriptor};
    const fs::file_status status = fs::symlink_status(path, error);
    if (!fs::is_symlink(status)) return {path, !fs::exists(status) || fs::is_regular_file(status)};
    path = directory / fs::read_symlink(path, error);
  }
  fail_to("write", given, ELOOP);
}

std::optional<FileIdentity> if_regular(const struct stat& status) {
  if (!S_ISREG(status.st_mode)) return std::nullopt;
  return FileIdentity{status.st_dev, status.st_ino, ""};
}

void pour(const Contents& contents, int descriptor, const std::string& name) {
  std::string held;
  const auto send = [&](std::string_view bytes) {
    if (!write_all(descriptor, bytes)) fail_to("write", name, errno);
  };
  contents([&](std::string_view piece) {
    if (held.size() + piece.size() < 1U << 16U) {
      held += piece;
      return;
    }
    send(held);
    held.clear();
    send(piece);
  });
  send(held);
}

/// A new file beside a target. Where the file system allows, it has no name until it is whole, so that a process that
/// is killed leaves nothing behind.
class Scratch {
 public:
  explicit Scratch(const fs::path& target) : directory_(target.parent_path()), file_(create()) {}
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    if (!name_.empty()) unlink(name_.c_str());
  }

  [[nodiscard]] int descriptor() const { return file_.get(); }

  bool become(const fs::path& target) {
    struct stat old {};
    if (stat(target.c_str(), &old) == 0) {
      // Only a privileged user can give a file away, and others keep it.
      if (fchown(descriptor(), old.st_uid, old.st_gid) != 0) errno = 0;
      if (fchmod(descriptor(), old.st_mode & 0777U) != 0) return false;
    }
    if (fsync(descriptor()) != 0) return false;
    const auto link = [&](const char* name) { return link_unnamed(descriptor(), name); };
    if ((name_.empty() && with_free_name(link) < 0) || rename(name_.c_str(), target.c_str()) != 0) return false;
    name_.clear();
    return true;
  }

 private:
  int create() {
    constexpr mode_t mode = 0666;
    const int unnamed = open_unnamed(directory_, mode);
    if (unnamed >= 0) return unnamed;
    return with_free_name([](const char* name) { return open(name, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode); });
  }

  int with_free_name(const std::function<int(const char*)>& make) {
    for (int attempt = 0;; ++attempt) {
      const std::string name = directory_ / fmt::format(".heardof-{}-{}", getpid(), attempt);
      const int made = make(name.c_str());
      if (made >= 0) name_ = name;
      if (made >= 0 || errno != EEXIST) return made;
    }
  }

  fs::path directory_;
  std::string name_;
  Descriptor file_;
};

}  // namespace

std::optional<FileIdentity> identity_of(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0) return if_regular(status);
  const Target target = target_of(path);
  if (!target.replaced || stat(target.path.parent_path().c_str(), &status) != 0) return std::nullopt;
  return FileIdentity{status.st_dev, status.st_ino, target.path.filename()};
}

std::optional<FileIdentity> identity_of(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 ? if_regular(status) : std::nullopt;
}

bool is_replaced(const fs::path& path) { return target_of(path).replaced; }

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(written);
    } else if (errno == EAGAIN) {
      pollfd room{descriptor, POLLOUT, 0};
      poll(&room, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

void require_writable(const fs::path& path) {
  const Target target = target_of(path);
  if (target.descriptor >= 0) {
    const int flags = fcntl(target.descriptor, F_GETFL);
    if (flags < 0 || (static_cast<unsigned>(flags) & O_ACCMODE) == O_RDONLY) fail_to("write", path, EBADF);
    return;
  }
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) fail_to("write", path, EISDIR);
  if (access(path.c_str(), W_OK) != 0 && (errno != ENOENT || !target.replaced)) fail_to("write", path, errno);
  if (target.replaced && access(target.path.parent_path().c_str(), W_OK) != 0) fail_to("write", path, errno);
}

void write_file(const fs::path& path, const Contents& contents) {
  const Target target = target_of(path);
  if (target.descriptor >= 0) return pour(contents, target.descriptor, path);
  if (!target.replaced) {
    const Descriptor file(open(path.c_str(), O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC));
    if (file.get() < 0) fail_to("write", path, errno);
    return pour(contents, file.get(), path);
  }
  Scratch scratch(target.path);
  if (scratch.descriptor() < 0) fail_to("write", path, errno);
  pour(contents, scratch.descriptor(), path);
  if (!scratch.become(target.path)) fail_to("write", path, errno);
}

void write_file(const fs::path& path, std::string_view text) {
  write_file(path, [text](const Sink& sink) { sink(text); });
}

void make_directory(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) fail_to("create the directory", path, error.value());
}

void print(const Contents& contents) { pour(contents, STDOUT_FILENO, "to standard output"); }

void print(std::string_view text) {
  print([text](const Sink& sink) { sink(text); });
}

void hold_standard_descriptors() {
  // `open` takes the lowest free number.
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY) < 0)
      return;
  }
}

}  // namespace heardof
