// Joining saved results.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "model/run.hpp"
#include "report/document.hpp"

namespace heardof {
namespace {

bool same_sources(const std::vector<Source>& a, const std::vector<Source>& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](const Source& x, const Source& y) { return x.text == y.text; });
}

Document join_shards(std::vector<Document> documents) {
  const Shard first = documents.front().shard.value_or(Shard());
  Document whole{documents.front().specifications, {}, std::nullopt};
  std::map<int, bool> seen;
  for (Document& part : documents) {
    const auto& specifications = part.specifications;
    if (!part.shard || part.shard->count != first.count || part.shard->checks != first.checks ||
        !std::equal(specifications.begin(), specifications.end(), whole.specifications.begin(),
                    whole.specifications.end(), same_sources)) {
      throw Rejected("these are not shards of one run");
    }
    if (std::exchange(seen[part.shard->index], true))
      throw Rejected(fmt::format("shard {}/{} is given twice", part.shard->index, first.count));
    std::move(part.results.begin(), part.results.end(), std::back_inserter(whole.results));
  }
  for (int index = 1; index <= first.count; ++index) {
    if (!seen.contains(index)) throw Rejected(fmt::format("shard {}/{} is missing", index, first.count));
  }
  std::sort(whole.results.begin(), whole.results.end(),
            [](const Result& a, const Result& b) { return a.subject.position < b.subject.position; });
  bool complete = std::ssize(whole.results) == first.checks;
  for (int i = 0; complete && i < first.checks; ++i) complete = whole.results[i].subject.position == i;
  if (!complete) throw Rejected("the shards do not hold each check once");
  return whole;
}

}  // namespace

Document merge(std::vector<Document> documents) {
  if (std::any_of(documents.begin(), documents.end(), [](const Document& d) { return d.shard.has_value(); })) {
    return join_shards(std::move(documents));
  }
  Document whole;
  for (Document& part : documents) {
    for (Result& result : part.results) {
      result.subject.specification += static_cast<int>(whole.specifications.size());
      result.subject.position = static_cast<int>(whole.results.size());
      whole.results.push_back(std::move(result));
    }
    whole.specifications.insert(whole.specifications.end(), part.specifications.begin(), part.specifications.end());
  }
  return whole;
}

}  // namespace heardof
