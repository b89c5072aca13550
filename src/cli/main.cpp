#include <csignal>
#include <iostream>

#include "cli/commands.hpp"

namespace {

heardof::Exit run(const std::vector<std::string>& arguments) {
  using heardof::Exit;
  try {
    return heardof::diagnosing({}, [&] { return heardof::run_command(heardof::read_command_line(arguments)); });
  } catch (const heardof::Diagnosed& error) {
    std::cerr << error.what();
    return Exit::BadInput;
  } catch (const heardof::GaveUp& error) {
    std::cerr << "heardof: unknown: " << error.what() << "\n";
    return Exit::Unknown;
  } catch (const std::bad_alloc&) {
    std::cerr << "heardof: unknown: the machine ran out of memory\n";
    return Exit::Unknown;
  } catch (const std::exception& error) {
    std::cerr << "heardof: internal error: " << error.what() << "\n";
    return Exit::Internal;
  }
}

}  // namespace

int main(int argc, char** argv) {
  // A write that fails is then an error with a message, and no signal.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return static_cast<int>(run({argv + 1, argv + argc}));
}
