#include "language/names.hpp"

#include <fmt/core.h>

#include <set>

#include "language/suggest.hpp"

namespace heardof {
namespace {

bool has(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

class Resolver {
 public:
  Resolver(const Specification& specification, const std::vector<std::string>& external) : external_(external) {
    for (const Definition& definition : specification.definitions) {
      const std::string& name = definition.name;
      if (has({"n", "r", "self", "all", "heard", "true", "false", "omega", "sum", "union"}, name)) {
        throw InputError(fmt::format("'{}' is built in, and cannot be defined", name), definition.where);
      }
      if (!definitions_.emplace(name, &definition).second) {
        throw InputError(fmt::format("'{}' is defined twice", name), definition.where);
      }
      if (has(external, name) && definition.keyword != "const") {
        throw InputError(fmt::format("-D sets constants, and '{}' is a {}", name, definition.keyword),
                         definition.where);
      }
    }
  }

  std::set<std::string> used;

  void visit(const Syntax& syntax, std::vector<std::string>& locals) {
    if (++depth_ > 2 * limits::depth) throw InputError("definitions are nested past the limit on depth", syntax.where);
    const std::size_t outer = locals.size();
    if (syntax.kind == Syntax::Kind::Name || syntax.kind == Syntax::Kind::Call) use(syntax, locals);
    for (const Syntax& arg : syntax.args) {
      visit(arg, locals);
      if (arg.declares()) locals.push_back(arg.text);
    }
    locals.resize(outer);
    --depth_;
  }

  void define(const Definition& definition, Location use) {
    if (done_.contains(definition.name)) return;
    if (!open_.insert(definition.name).second) {
      throw InputError(fmt::format("'{}' is defined in terms of itself", definition.name), use);
    }
    std::vector<std::string> locals = definition.parameters;
    visit(definition.body, locals);
    done_.insert(definition.name);
  }

 private:
  void use(const Syntax& syntax, const std::vector<std::string>& locals) {
    const std::string& name = syntax.text;
    const std::size_t given = syntax.args.size();
    std::size_t wanted = 0;
    if (!has(locals, name)) {
      used.insert(name);
      if (const auto found = definitions_.find(name); found != definitions_.end()) {
        define(*found->second, syntax.where);
        wanted = found->second->parameters.size();
      } else if (!has(external_, name)) {
        if (!builtins().contains(name)) unknown(syntax, locals);
        const std::string& counts = builtins().at(name);
        wanted = counts.back() - '0';
        if (counts.size() > 1 && given == 0) return;
      }
    }
    if (given == wanted) return;
    throw InputError(
        fmt::format("'{}' takes {} argument{}, and is given {}", name, wanted, wanted == 1 ? "" : "s", given),
        syntax.where);
  }

  [[noreturn]] void unknown(const Syntax& syntax, std::vector<std::string> known) const {
    for (const auto& entry : definitions_) known.push_back(entry.first);
    for (const auto& entry : builtins()) known.push_back(entry.first);
    known.insert(known.end(), external_.begin(), external_.end());
    known.insert(known.end(), {"omega", "not"});
    throw InputError(fmt::format("unknown name '{}'{}", syntax.text.substr(0, 80), suggestion(syntax.text, known)),
                     {syntax.where.source, syntax.where.offset, static_cast<int>(syntax.text.size())});
  }

  const std::vector<std::string>& external_;
  std::map<std::string, const Definition*> definitions_;
  std::set<std::string> open_;
  std::set<std::string> done_;
  int depth_ = 0;
};

}  // namespace

const std::map<std::string, std::string>& builtins() {
  static const std::map<std::string, std::string> names{{"n", "0"},
                                                        {"r", "0"},
                                                        {"self", "0"},
                                                        {"true", "0"},
                                                        {"false", "0"},
                                                        {"all", "0"},
                                                        {"heard", "01"},
                                                        {"heard_by", "1"},
                                                        {"size", "1"},
                                                        {"total", "0"},
                                                        {"crash", "1"},
                                                        {"crash_at", "1"},
                                                        {"loss", "1"},
                                                        {"product", "1"},
                                                        {"every_round", "1"},
                                                        {"ho", "2"},
                                                        {"wait", "1"},
                                                        {"when", "1"},
                                                        {"minimal_oblivious", "1"},
                                                        {"minimal_conservative", "1"}};
  return names;
}

std::vector<Warning> resolve(const Specification& specification, const std::vector<std::string>& external) {
  Resolver resolver(specification, external);
  std::vector<std::string> locals;
  if (specification.processes) resolver.visit(*specification.processes, locals);
  if (specification.rounds) resolver.visit(*specification.rounds, locals);
  std::set<std::string> named;
  for (const CheckSyntax& check : specification.checks) {
    for (const Syntax& term : check.terms) resolver.visit(term, locals);
    if (!check.name.empty() && !named.insert(check.name).second) {
      throw InputError(fmt::format("two checks are named '{}'", check.name), check.where);
    }
  }
  for (const Syntax& term : specification.terms) resolver.visit(term, locals);
  for (const Definition& definition : specification.definitions) resolver.define(definition, definition.where);

  std::vector<Warning> warnings;
  for (const Definition& definition : specification.definitions) {
    if (resolver.used.contains(definition.name)) continue;
    warnings.push_back({fmt::format("'{}' is defined and never used", definition.name), definition.where});
  }
  for (const std::string& name : external) {
    if (!resolver.used.contains(name)) warnings.push_back({fmt::format("-D sets '{}', which nothing uses", name), {}});
  }
  return warnings;
}

}  // namespace heardof
