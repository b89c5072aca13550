// Reading input, and writing output whole or not at all. Every failure is an InputError.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace heardof {

/// Writes beside the target and renames, so the target has either its old or its new contents.
void write_file(const std::filesystem::path& path, std::string_view contents);
void make_directory(const std::filesystem::path& path);
/// Fails now if `write_file` plainly would later.
void require_writable(const std::filesystem::path& path);

/// To standard output, at once.
void print(std::string_view text);
/// Returns false, with errno set, if the descriptor does not take it all.
bool write_all(int descriptor, std::string_view bytes);

}  // namespace heardof
