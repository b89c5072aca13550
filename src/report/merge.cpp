// Joining saved results.
#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "report/document.hpp"
#include "semantics/rejected.hpp"

namespace heardof {
namespace {

bool same_sources(const std::vector<Source>& a, const std::vector<Source>& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](const Source& x, const Source& y) { return x.text == y.text && x.fragment == y.fragment; });
}

void require_same_flags(const Shard& a, const Shard& b) {
  const auto given = [](const Shard& shard, const std::string& flag) {
    const auto found = shard.flags->find(flag);
    return found == shard.flags->end() ? "no " + flag : flag + (flag.starts_with("-D ") ? "=" : " ") + found->second;
  };
  for (const Shard* shard : {&a, &b}) {
    for (const auto& entry : *shard->flags) {
      if (given(a, entry.first) == given(b, entry.first)) continue;
      throw Rejected(fmt::format("these are not shards of one run: shard {}/{} was given {}, and shard {}/{} {}",
                                 a.index, a.count, given(a, entry.first), b.index, b.count, given(b, entry.first)));
    }
  }
}

// A run sets the same constants throughout, and makes the same checks of a specification once at each size. This
// finds what it can among shards that do not record their flags.
bool could_be_one_run(const std::vector<Result>& results) {
  using Size = std::tuple<int, Round, std::map<std::string, std::string>>;
  std::map<int, std::map<Size, std::set<int>>> checks;
  const auto same_name = [](const auto& a, const auto& b) { return a.first == b.first; };
  for (const Result& result : results) {
    const Subject& s = result.subject;
    const auto& first = results.front().subject.constants;
    if (!std::equal(first.begin(), first.end(), s.constants.begin(), s.constants.end(), same_name) ||
        !checks[s.specification][{s.processes, s.rounds, s.constants}].insert(s.index).second)
      return false;
  }
  return std::all_of(checks.begin(), checks.end(), [](const auto& specification) {
    const auto& sizes = specification.second;
    return std::all_of(sizes.begin(), sizes.end(),
                       [&](const auto& size) { return size.second == sizes.begin()->second; });
  });
}

Document join_shards(std::vector<Document> documents) {
  const Shard first = documents.front().shard.value_or(Shard());
  Document whole{documents.front().specifications, {}, std::nullopt};
  std::map<int, bool> seen;
  const Shard* recorded = nullptr;
  for (Document& part : documents) {
    if (part.shard && part.shard->flags) {
      if (recorded != nullptr) require_same_flags(*recorded, *part.shard);
      recorded = &*part.shard;
    }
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
  if (!could_be_one_run(whole.results))
    throw Rejected("these are not shards of one run: their -n, -r, -D or --only differ");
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
