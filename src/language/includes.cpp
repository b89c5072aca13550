#include "language/includes.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "language/parser.hpp"

namespace heardof {
namespace {

namespace fs = std::filesystem;

fs::path identity_of(const fs::path& path) {
  std::error_code error;
  const fs::path target = fs::canonical(path, error);
  return error ? path : target;
}

class Includer {
 public:
  Includer(std::vector<Source>& sources, const FileReader& read) : sources_(sources), read_(read) {
    for (const Source& source : sources) {
      if (!source.path.empty()) known_.insert(identity_of(source.path));
    }
  }

  void visit(int index) {
    const fs::path own = sources_[index].path;
    open_.push_back(identity_of(own));
    for (const auto& [written, where] : includes_of(sources_[index], index)) {
      const fs::path path = own.parent_path() / written;
      const fs::path identity = identity_of(path);
      if (written.empty()) throw InputError("this path is empty", where);
      if (std::find(open_.begin(), open_.end(), identity) != open_.end()) {
        throw InputError(fmt::format("these includes form a cycle: it leads back to {}", printable(path.string())),
                         where);
      }
      if (!known_.insert(identity).second) continue;
      if (known_.size() > limits::included_files) {
        throw InputError(Code::Limit,
                         fmt::format("this is past the limit of {} files in a specification", limits::included_files),
                         where);
      }
      try {
        sources_.push_back(decode_file(path.string(), read_(path.string())));
      } catch (const InputError& error) {
        throw InputError(error.code(), printable(error.what()), where);
      }
      sources_.back().included = true;
      visit(static_cast<int>(sources_.size()) - 1);
    }
    open_.pop_back();
  }

 private:
  std::vector<Source>& sources_;
  const FileReader& read_;
  std::set<fs::path> known_;
  std::vector<fs::path> open_;
};

}  // namespace

void add_included(std::vector<Source>& sources, const FileReader& read) {
  Includer includer(sources, read);
  for (int i = 0, given = static_cast<int>(sources.size()); i < given; ++i) includer.visit(i);
}

}  // namespace heardof
