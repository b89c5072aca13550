// How the program meets signals, and the end of its memory.
#pragma once

#include <csignal>

namespace heardof {

/// The exit status of a worker whose memory ran out where it could not go on. Z3 uses the same.
inline constexpr int status_out_of_memory = 101;

/// For the start of the program. A write that fails becomes an error with a message. Under a limit on memory, a crash
/// for lack of it ends the program with a message and `status`, and a worker with `status_out_of_memory`.
void prepare_signals(int status);

/// While this lives, SIGINT and SIGTERM are only noted, unless they were being ignored.
class Interrupts {
 public:
  Interrupts();
  Interrupts(const Interrupts&) = delete;
  Interrupts& operator=(const Interrupts&) = delete;
  ~Interrupts();

 private:
  struct sigaction on_interrupt_ {};
  struct sigaction on_terminate_ {};
};

bool interrupted();
/// For a worker: a signal to the whole group leaves it to the parent to end it.
void block_interrupts();
/// A shell stops its loop only if its child dies of the signal.
void die_if_interrupted();

}  // namespace heardof
