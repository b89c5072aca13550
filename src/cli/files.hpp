// Writing output whole or not at all. Every failure is an InputError.
#pragma once

#include <compare>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "report/json.hpp"

namespace heardof {

/// Tells regular files apart, whatever they are called. One that does not exist yet is a name in its directory.
struct FileIdentity {
  std::uint64_t device = 0;
  std::uint64_t inode = 0;
  std::string name;
  auto operator<=>(const FileIdentity&) const = default;
};

/// Empty for a pipe, a device or anything else that has no contents to lose.
std::optional<FileIdentity> identity_of(const std::filesystem::path& path);
std::optional<FileIdentity> identity_of(int descriptor);

/// Whether writing to the path replaces a file. If not, it adds to an open descriptor, a pipe or a device.
bool is_replaced(const std::filesystem::path& path);

/// Gives its text to a sink.
using Contents = std::function<void(const Sink&)>;

/// A file that is replaced has either its old or its new contents, whatever happens.
void write_file(const std::filesystem::path& path, const Contents& contents);
void write_file(const std::filesystem::path& path, std::string_view text);
void make_directory(const std::filesystem::path& path);
/// Fails now if `write_file` plainly would later.
void require_writable(const std::filesystem::path& path);

/// To standard output, at once.
void print(const Contents& contents);
void print(std::string_view text);
/// Returns false, with errno set, if the descriptor does not take it all.
bool write_all(int descriptor, std::string_view bytes);

/// Keeps a closed standard stream closed to its use, and its number from going to another file.
void hold_standard_descriptors();

}  // namespace heardof
