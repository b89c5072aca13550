// Writing a document in the forms that were asked for.
#pragma once

#include "cli/files.hpp"
#include "cli/options.hpp"

namespace heardof {

/// To the output file, or to standard output.
void emit(const Outputs& outputs, const Contents& contents);
void emit(const Outputs& outputs, std::string_view text);

/// If `streamed`, the text of each result has been printed already. An output that fails does not stop the others:
/// Diagnosed is thrown at the end.
void write_outputs(Document& document, const Outputs& outputs, bool streamed);

std::vector<Subject> subjects_of(const Document& document);
/// Whether some check runs at more than one size, so that each result gets one line.
bool is_sweep(const std::vector<Subject>& subjects);

/// A file name for what belongs to one check, without an extension.
std::string file_stem(const Subject& subject);
std::filesystem::path picture_path(const Outputs& outputs, const Subject& subject);
std::filesystem::path trace_path(const Outputs& outputs, const Subject& subject);

}  // namespace heardof
