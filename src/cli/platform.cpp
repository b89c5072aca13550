#include "cli/platform.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <csignal>
#include <fstream>
#include <new>
#include <string>
#include <thread>

#if defined(__linux__) && !defined(HEARDOF_POSIX_ONLY)
#define HEARDOF_LINUX
#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#endif

namespace heardof {
namespace {

// POSIX has no measure of memory, so the fallback too uses `ru_maxrss` and `wait4`, which the BSDs and macOS have.
double peak_megabytes(const rusage& usage) {
#ifdef __APPLE__
  return static_cast<double>(usage.ru_maxrss) / (1 << 20);
#else
  return static_cast<double>(usage.ru_maxrss) / (1 << 10);
#endif
}

int descriptor_number(const std::string& name) {
  int number = -1;
  std::from_chars(name.data(), name.data() + name.size(), number);
  return number;
}

}  // namespace

double wait_for(pid_t child, int& status) {
  rusage usage{};
  while (wait4(child, &status, 0, &usage) < 0 && errno == EINTR) {
  }
  return peak_megabytes(usage);
}

#ifdef HEARDOF_LINUX

namespace {

// Without `shared`, only the part that no file backs, which is what a child starts with.
double megabytes_held(pid_t process, bool shared) {
  double size = 0;
  double resident = 0;
  double in_files = 0;
  std::ifstream("/proc/" + std::to_string(process) + "/statm") >> size >> resident >> in_files;
  return (shared ? resident : resident - in_files) * getpagesize() / (1 << 20);
}

// Z3 starts by filling 17 MB of tables, and with small pages that is most of a small check's time. This is only advice
// to the allocator and the kernel, so a refusal needs no handling.
void prefer_huge_pages() {
#ifdef __GLIBC__
  constexpr int bytes = 30 << 20;
  mallopt(M_MMAP_THRESHOLD, bytes + (2 << 20));
  mallopt(M_TRIM_THRESHOLD, 2 * bytes);
  const std::align_val_t page{static_cast<std::size_t>(getpagesize())};
  void* block = operator new(bytes, page, std::nothrow);
  if (block != nullptr) madvise(block, bytes, MADV_HUGEPAGE);
  operator delete(block, page);
#endif
}

}  // namespace

int usable_cores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
}

// Free memory goes back first, or a child could fill it unnoticed. That takes time, so it waits until the parent grows.
double megabytes_to_inherit() {
#ifdef __GLIBC__
  static double at_last_trim = 0;
  if (megabytes_held(getpid(), false) > at_last_trim + 1) {
    malloc_trim(0);
    at_last_trim = megabytes_held(getpid(), false);
  }
#endif
  return megabytes_held(getpid(), false);
}

double resident_megabytes(pid_t child) { return megabytes_held(child, true); }

bool become_worker(pid_t parent, std::optional<double> /*megabytes*/) {
  prefer_huge_pages();
  return prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent;
}

std::optional<int> descriptor_behind(const std::filesystem::path& path) {
  if (path.parent_path().filename() != "fd" || !path.string().starts_with("/proc/")) return std::nullopt;
  std::error_code ignored;
  const bool own = path.string().starts_with(std::filesystem::canonical("/proc/self", ignored).string() + "/");
  return own ? descriptor_number(path.filename()) : -1;
}

int open_unnamed(const std::filesystem::path& directory, mode_t mode) {
  return access("/proc/self/fd", F_OK) == 0 ? open(directory.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode) : -1;
}

int link_unnamed(int descriptor, const char* name) {
  return linkat(AT_FDCWD, ("/proc/self/fd/" + std::to_string(descriptor)).c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW);
}

#else

int usable_cores() { return std::max(1, static_cast<int>(std::thread::hardware_concurrency())); }

double megabytes_to_inherit() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return peak_megabytes(usage);
}

double resident_megabytes(pid_t /*child*/) { return 0; }

// The child looks after itself, each time that it has computed for 10 ms.
bool become_worker(pid_t parent, std::optional<double> megabytes) {
  static pid_t first_parent = 0;
  static std::optional<double> most;
  first_parent = parent;
  most = megabytes;
  struct sigaction action {};
  action.sa_flags = SA_RESTART;
  action.sa_handler = [](int /*signal*/) {
    if (getppid() != first_parent) _exit(1);
    if (most && megabytes_to_inherit() > *most) raise(SIGALRM);
  };
  itimerval timer{};
  timer.it_interval.tv_usec = timer.it_value.tv_usec = 10'000;
  return sigaction(SIGVTALRM, &action, nullptr) == 0 && setitimer(ITIMER_VIRTUAL, &timer, nullptr) == 0;
}

std::optional<int> descriptor_behind(const std::filesystem::path& path) {
  std::error_code ignored;
  if (path.parent_path() != std::filesystem::canonical("/dev/fd", ignored)) return std::nullopt;
  return descriptor_number(path.filename());
}

int open_unnamed(const std::filesystem::path& /*directory*/, mode_t /*mode*/) { return -1; }

int link_unnamed(int /*descriptor*/, const char* /*name*/) {
  errno = ENOTSUP;
  return -1;
}

#endif

}  // namespace heardof
