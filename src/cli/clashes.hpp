// Making sure, before any work, that no output will harm an input or another output.
#pragma once

#include "cli/options.hpp"

namespace heardof {

/// Creates the output directories. Throws InputError if an output cannot be written, or is the same file as one of the
/// inputs or as another output. `subjects` are the checks that may get files in those directories.
void prepare_outputs(const Invocation& invocation, const std::vector<std::string>& inputs,
                     const std::vector<Subject>& subjects = {});

}  // namespace heardof
