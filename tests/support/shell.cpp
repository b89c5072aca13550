#include "support/shell.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <fstream>

#include "support/checking.hpp"

namespace heardof::testing {

namespace fs = std::filesystem;

void InShell::SetUp() {
  std::string name = fs::temp_directory_path() / "heardof-test-XXXXXX";
  ASSERT_NE(mkdtemp(name.data()), nullptr);
  directory = fs::path(name) / "work";
  fs::create_directory(directory);
  fs::create_directory_symlink(HEARDOF_SOURCE_DIR "/examples", directory / "examples");
}

void InShell::TearDown() { fs::remove_all(directory.parent_path()); }

Finished InShell::run(const std::string& script) {
  write("../script",
        fmt::format("export PATH='{}':$PATH SOURCE='{}'\n{}\n", HEARDOF_BINARY_DIR, HEARDOF_SOURCE_DIR, script));
  const int status =
      std::system(fmt::format("cd '{}' && bash ../script </dev/null >../out 2>../err", directory.string()).c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("../out"), read("../err")};
}

void InShell::write(const std::string& name, const std::string& bytes) {
  std::ofstream(directory / name, std::ios::binary) << bytes;
}
std::string InShell::read(const std::string& name) { return contents(directory / name); }

}  // namespace heardof::testing
