// Reading the files that a run is given, and those that they include. Every failure is an InputError.
#pragma once

#include "language/source.hpp"
#include "report/json_stream.hpp"

namespace heardof {

/// Owns an open file, or -1.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();
  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

[[noreturn]] void fail_to(const char* action, const std::string& path, int error);

/// "-" is standard input.
Feed open_input(const std::string& path);
std::string read_file(const std::string& path, std::size_t most_bytes);

/// Appends what the sources include, and returns the paths of those files. Throws Diagnosed.
std::vector<std::string> read_included(std::vector<Source>& sources);

}  // namespace heardof
