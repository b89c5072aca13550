// Finding the files that a specification includes.
#pragma once

#include <functional>

#include "language/source.hpp"

namespace heardof {

/// The bytes of a file. Throws InputError.
using FileReader = std::function<std::string(const std::string& path)>;

/// Appends each file that the sources include, directly or not, once. A path is relative to the file that names it, or
/// to the working directory for a source that is no file. An InputError points into `sources` as they then are.
void add_included(std::vector<Source>& sources, const FileReader& read);

}  // namespace heardof
