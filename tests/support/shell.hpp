// Running the command as a user does.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>

namespace heardof::testing {

struct Finished {
  int status = 0;
  std::string out;
  std::string err;
};

/// Each test gets an empty directory with a link to the examples, and `heardof` on the path.
class InShell : public ::testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  Finished run(const std::string& script);
  void write(const std::string& name, const std::string& bytes);
  std::string read(const std::string& name);

  std::filesystem::path directory;
};

}  // namespace heardof::testing
