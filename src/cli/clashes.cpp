#include "cli/clashes.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <map>
#include <set>

#include "api/inputs.hpp"
#include "cli/files.hpp"
#include "cli/outputs.hpp"

namespace heardof {
namespace {

class FileUses {
 public:
  enum class Use { Read, Extend, Replace };

  /// Several inputs may be one file, and so may several outputs that only add to it.
  void add(const std::optional<FileIdentity>& file, Use use, const std::string& name) {
    if (!file) return;
    const auto [entry, fresh] = uses_.try_emplace(*file, use, name);
    const auto& [earlier, other] = entry->second;
    if (fresh || (use == earlier && use != Use::Replace)) return;
    throw InputError(fmt::format("writing {} would {} {}: it is the same file as {}", name,
                                 use == Use::Replace ? "replace" : "change",
                                 earlier == Use::Read ? "an input" : "another output", other));
  }

  void add_output(const std::filesystem::path& path) {
    add(identity_of(path), is_replaced(path) ? Use::Replace : Use::Extend, path);
  }

  /// The names of the files that are yet to be made.
  [[nodiscard]] std::set<std::string> new_names() const {
    std::set<std::string> names;
    for (const auto& entry : uses_) names.insert(entry.first.name);
    return names;
  }

 private:
  std::map<FileIdentity, std::pair<Use, std::string>> uses_;
};

// How many queries a check will write is not known. One can only clash under a name that exists, or that will.
void add_queries(FileUses& uses, const std::filesystem::path& directory, const std::vector<Subject>& subjects) {
  std::set<std::string> stems;
  for (const Subject& subject : subjects) stems.insert(file_stem(subject));
  std::set<std::string> names = uses.new_names();
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(directory, ignored))
    names.insert(entry.path().filename());
  for (const std::string& name : names) {
    if (name.ends_with(".smt2") && stems.contains(name.substr(0, name.rfind('-')))) uses.add_output(directory / name);
  }
}

}  // namespace

void prepare_outputs(const Invocation& invocation, const std::vector<std::string>& inputs,
                     const std::vector<Subject>& subjects) {
  const Outputs& outputs = invocation.outputs;
  FileUses uses;
  for (const std::string& path : inputs) {
    uses.add(path == "-" ? identity_of(STDIN_FILENO) : identity_of(path), FileUses::Use::Read,
             path == "-" ? "standard input" : path);
  }
  if (outputs.file.empty()) uses.add(identity_of(STDOUT_FILENO), FileUses::Use::Extend, "standard output");
  for (const std::string& directory : {invocation.smt2, outputs.svg, outputs.itf}) {
    if (directory.empty()) continue;
    make_directory(directory);
    if (access(directory.c_str(), W_OK) != 0) fail_to("write in", directory, errno);
  }
  for (const std::string& path : {outputs.file, outputs.report, outputs.junit}) {
    if (path.empty()) continue;
    uses.add_output(path);
    require_writable(path);
    // As in `--report a.ho b.ho`, where the name of the report was forgotten.
    if (path.ends_with(".ho") && invocation.command != Command::Derive) {
      throw InputError(fmt::format("{} is named like a specification, and is given as an output", path));
    }
  }
  for (const Subject& subject : subjects) {
    if (!outputs.svg.empty()) uses.add_output(picture_path(outputs, subject));
    if (!outputs.itf.empty()) uses.add_output(trace_path(outputs, subject));
  }
  if (!invocation.smt2.empty()) add_queries(uses, invocation.smt2, subjects);
}

}  // namespace heardof
