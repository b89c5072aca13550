// Results to and from the JSON that users save.
#pragma once

#include "report/json.hpp"
#include "report/result.hpp"

namespace heardof {

inline constexpr int format_version = 1;

void write_document(const Document& document, const Sink& sink);
std::string write_document(const Document& document);
std::string write_tolerances(const std::vector<Tolerance>& tolerances);

/// These check the shape only, and throw Rejected. Large results come packed.
Document read_document(Feed bytes);
Document read_document(std::string_view text);

/// One result on its way from a worker to its parent.
std::string write_result(const Result& result);
Result read_result(std::string_view text);

/// Joins shards, which must all be there, or else puts whole runs one after the other. Throws Rejected.
Document merge(std::vector<Document> documents);

}  // namespace heardof
