// Counterexamples to and from JSON. docs/json.md describes the format.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "model/counterexample.hpp"

namespace heardof {

using Json = nlohmann::ordered_json;

Json counterexample_json(const Counterexample& counterexample);
Json collection_json(const Collection& collection);

/// Throws Rejected unless the value has the shape of a counterexample for n processes.
Counterexample read_counterexample(const Json& json, Round round, int n);

/// These throw Rejected, naming the field.
const Json& field(const Json& object, const char* name);
const Json& list_field(const Json& object, const char* name);
std::string text_field(const Json& object, const char* name);
bool flag_field(const Json& object, const char* name);
std::int64_t integer_in(const Json& value, const std::string& name);
int number_field(const Json& object, const char* name, int least, int most);

}  // namespace heardof
