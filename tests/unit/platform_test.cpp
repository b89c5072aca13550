// The fallbacks for systems other than Linux. The command's own tests cover the calls that it makes on Linux.
#define HEARDOF_POSIX_ONLY
#include "cli/platform.cpp"  // NOLINT(bugprone-suspicious-include)

#include <gtest/gtest.h>

#include <ctime>
#include <vector>

namespace heardof::testing::platform {

// Forks a worker that fills 64 MB and then computes. It exits with 0 if nothing has ended it after `seconds` of that.
pid_t start_worker(pid_t parent, std::optional<double> megabytes, double seconds) {
  const pid_t child = fork();
  if (child != 0) return child;
  if (!become_worker(parent, megabytes)) _exit(2);
  std::vector<char> block(std::size_t{64} << 20U, 1);
  volatile char* bytes = block.data();
  while (static_cast<double>(std::clock()) < seconds * CLOCKS_PER_SEC) {
    for (std::size_t i = 0; i < block.size(); i += 64) bytes[i] = 2;
  }
  _exit(0);
}

TEST(PosixFallback, AWorkerWithinItsLimitFinishesAndItsPeakIsMeasured) {
  int status = -1;
  EXPECT_GE(wait_for(start_worker(getpid(), megabytes_to_inherit() + 1000, 0.2), status), 64);
  EXPECT_EQ(status, 0);
}

TEST(PosixFallback, AWorkerPastItsMemoryLimitEndsItself) {
  int status = 0;
  EXPECT_GT(wait_for(start_worker(getpid(), 32, 20), status), 32);
  EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) << status;
}

TEST(PosixFallback, AWorkerEndsOnceItsParentIsAnotherProcess) {
  int status = 0;
  wait_for(start_worker(getppid(), std::nullopt, 20), status);
  EXPECT_TRUE(WIFEXITED(status) && WEXITSTATUS(status) == 1) << status;
}

TEST(PosixFallback, KnowsOpenDescriptorsAndHasNoUnnamedFiles) {
  EXPECT_EQ(descriptor_behind(std::filesystem::canonical("/dev/fd") / "7"), 7);
  EXPECT_EQ(descriptor_behind("/tmp/fd/7"), std::nullopt);
  EXPECT_EQ(open_unnamed(std::filesystem::temp_directory_path(), 0600), -1);
  EXPECT_GE(usable_cores(), 1);
}

}  // namespace heardof::testing::platform
