// Writing a document in the forms that were asked for.
#pragma once

#include "cli/options.hpp"

namespace heardof {

/// Before any work: fails if an output cannot be written, or would replace an input or another output.
void prepare_outputs(const Invocation& invocation, const std::vector<std::string>& inputs);

/// To the output file, or to standard output.
void emit(const Outputs& outputs, const std::string& text);

/// If `streamed`, the text of each result has been printed already.
void write_outputs(const Document& document, const Outputs& outputs, bool streamed);

/// Whether some check runs at more than one size, so that each result gets one line.
bool is_sweep(const std::vector<Subject>& subjects);

/// A file name for what belongs to one check, without an extension.
std::string file_stem(const Subject& subject);

}  // namespace heardof
