#include "cli/signals.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <exception>

#include "cli/files.hpp"
#include "solver/memory.hpp"

namespace heardof {
namespace {

volatile std::sig_atomic_t received = 0;
pid_t main_process = 0;
int status_of_main = 0;
std::terminate_handler usual_end = nullptr;

// Z3, and destructors that allocate, do not survive every failed allocation.
void leave_if_out_of_memory() {
  if (errno != ENOMEM && !memory_is_short()) return;
  if (getpid() != main_process) _exit(status_out_of_memory);
  write_all(STDERR_FILENO, "heardof: unknown: the machine ran out of memory\n");
  _exit(status_of_main);
}

bool limited(int resource) {
  rlimit limit{};
  return getrlimit(static_cast<decltype(RLIMIT_AS)>(resource), &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

void guard_memory() {
  // The stack may be what could not grow.
  static std::array<char, 1U << 16U> spare;
  stack_t stack{};
  stack.ss_sp = spare.data();
  stack.ss_size = spare.size();
  sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_flags = static_cast<int>(SA_ONSTACK | SA_RESETHAND);
  action.sa_handler = [](int signal) {
    leave_if_out_of_memory();
    raise(signal);
  };
  for (const int signal : {SIGSEGV, SIGBUS, SIGABRT}) sigaction(signal, &action, nullptr);
  usual_end = std::set_terminate([] {
    leave_if_out_of_memory();
    usual_end();
    std::abort();
  });
}

void note(int signal, struct sigaction& before) {
  sigaction(signal, nullptr, &before);
  if (before.sa_handler == SIG_IGN) return;
  struct sigaction action {};
  action.sa_handler = [](int which) { received = which; };
  sigaction(signal, &action, nullptr);
}

}  // namespace

void prepare_signals(int status) {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // If it were ignored, how a worker ended would be lost.
  std::signal(SIGCHLD, SIG_DFL);
  main_process = getpid();
  status_of_main = status;
  if (limited(RLIMIT_AS) || limited(RLIMIT_DATA)) guard_memory();
}

Interrupts::Interrupts() {
  note(SIGINT, on_interrupt_);
  note(SIGTERM, on_terminate_);
}

Interrupts::~Interrupts() {
  sigaction(SIGINT, &on_interrupt_, nullptr);
  sigaction(SIGTERM, &on_terminate_, nullptr);
}

bool interrupted() { return received != 0; }

void block_interrupts() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  sigprocmask(SIG_BLOCK, &signals, nullptr);
}

void die_if_interrupted() {
  if (!interrupted()) return;
  std::signal(received, SIG_DFL);
  raise(received);
}

}  // namespace heardof
