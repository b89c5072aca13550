// Writing a document in the forms that were asked for.
#pragma once

#include "cli/commands.hpp"
#include "cli/files.hpp"
#include "cli/options.hpp"

namespace heardof {

/// To the output file, or to standard output.
void emit(const Outputs& outputs, const Contents& contents);
void emit(const Outputs& outputs, std::string_view text);

/// Writes the outputs of a run. One that fails does not stop the others.
class OutputWriter {
 public:
  explicit OutputWriter(const Invocation& invocation)
      : outputs_(invocation.outputs), queries_(!invocation.smt2.empty()) {}

  /// Prints a result as soon as it is known, if text goes to standard output. If that fails and is the only output,
  /// there is no reason to go on, and InputError is thrown.
  void stream(const Result& result, bool brief);
  /// Takes note of an output that could not be written.
  void fail(const std::string& why);
  /// Writes the rest, and reports each failure. Returns `status` if there was none, or if that is an internal error.
  Exit finish(Document& document, Exit status);

 private:
  bool attempt(const std::string& what, const std::function<void()>& write);

  const Outputs& outputs_;
  bool queries_;
  bool streamed_ = false;
  bool printing_failed_ = false;
  bool internal_error_ = false;
  std::string errors_;
};

std::vector<Subject> subjects_of(const Document& document);
/// Whether some check runs at more than one size, so that each result gets one line.
bool is_sweep(const std::vector<Subject>& subjects);

/// A file name for what belongs to one check, without an extension.
std::string file_stem(const Subject& subject);
std::filesystem::path picture_path(const Outputs& outputs, const Subject& subject);
std::filesystem::path trace_path(const Outputs& outputs, const Subject& subject);

}  // namespace heardof
