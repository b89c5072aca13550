// Each task runs in a forked child, which writes to its parent through a pipe.
//
// A child sends lines "P<bound>", and then one of "R", "U", "E" or "I" followed by its result, the reason that it gave
// up, a diagnostic or an internal error. The parent watches the clock and the child's resident memory, less
// what it inherited.
#include "cli/workers.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <list>
#include <map>
#include <set>

#include "api/plan.hpp"
#include "cli/files.hpp"
#include "cli/platform.hpp"
#include "cli/signals.hpp"
#include "solver/memory.hpp"
#include "solver/session.hpp"

namespace heardof {
namespace {

using ChildTask = std::function<std::string(const std::function<void(Round)>& progress)>;

// Nothing may unwind past this, into the frames of the parent.
std::string outcome_of(const ChildTask& work, int pipe) noexcept {
  try {
    return "R" +
           diagnosing({}, [&] { return work([pipe](Round bound) { write_all(pipe, fmt::format("P{}\n", bound)); }); });
  } catch (const Diagnosed& error) {
    return std::string("E") + error.what();
  } catch (const GaveUp& error) {
    return std::string("U") + error.what();
  } catch (const std::exception& error) {
    return is_lack_of_memory(error) ? std::string("U") + no_memory : std::string("I") + error.what();
  }
}

class Worker {
 public:
  Worker(const ChildTask& work, std::size_t task, const WorkerLimits& limits, bool rival) : task_(task), rival_(rival) {
    std::array<int, 2> ends{};
    const pid_t parent = getpid();
    if (pipe(ends.data()) != 0 || (pid_ = fork()) < 0)
      throw InputError(fmt::format("cannot start a worker: {}; try a smaller -j", std::strerror(errno)));
    if (pid_ == 0) {
      std::signal(SIGALRM, SIG_DFL);
      if (!become_worker(parent, limits.megabytes ? std::optional(inherited_ + *limits.megabytes) : std::nullopt))
        _exit(1);
      close(ends[0]);
      block_interrupts();
      if (rival) setpriority(PRIO_PROCESS, 0, lowest_priority);
      // The parent cannot watch the clock while it waits for a slow reader of its output.
      if (limits.seconds) alarm(static_cast<unsigned>(*limits.seconds) + 2);
      const std::string outcome = outcome_of(work, ends[1]);
      alarm(0);
      _exit(write_all(ends[1], outcome) ? 0 : 1);
    }
    close(ends[1]);
    pipe_ = ends[0];
  }
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() {
    if (pid_ > 0) reap(true);
    close(pipe_);
  }

  [[nodiscard]] std::size_t task() const { return task_; }
  [[nodiscard]] bool rival() const { return rival_; }
  [[nodiscard]] double seconds() const { return seconds_since(start_); }
  [[nodiscard]] int descriptor() const { return pipe_; }
  [[nodiscard]] Round reached() const { return end_.reached; }

  /// Empty while the child goes on.
  std::optional<WorkerEnd> attend(bool readable, const WorkerLimits& limits) {
    const bool ended = readable && !receive();
    if (!ended) end_.reason = interrupted() ? "interrupted" : exceeded(limits, resident_megabytes(pid_) - inherited_);
    if (!ended && end_.reason.empty()) return std::nullopt;
    const int status = reap(!ended);
    if (ended) conclude(status, limits);
    return std::move(end_);
  }

 private:
  bool receive() {
    std::array<char, 65536> buffer{};
    const ssize_t count = read(pipe_, buffer.data(), buffer.size());
    if (count > 0) received_.append(buffer.data(), count);
    while (received_.starts_with('P') && received_.find('\n') != std::string::npos) {
      end_.reached = std::stoi(received_.substr(1, received_.find('\n')));
      received_.erase(0, received_.find('\n') + 1);
    }
    return count > 0 || (count < 0 && errno == EINTR);
  }

  [[nodiscard]] std::string exceeded(const WorkerLimits& limits, double megabytes) const {
    if (limits.megabytes && megabytes > *limits.megabytes)
      return fmt::format("the memory limit of {} MB was reached", *limits.megabytes);
    // A child that has begun to send its result has finished its work.
    if (limits.seconds && received_.empty() && seconds_since(start_) > *limits.seconds) {
      return fmt::format("the time limit of {} s was reached", *limits.seconds);
    }
    return "";
  }

  int reap(bool end_it) {
    if (end_it) kill(pid_, SIGKILL);
    int status = 0;
    end_.peak_megabytes = std::max(0.0, wait_for(pid_, status) - inherited_);
    pid_ = 0;
    end_.seconds = seconds_since(start_);
    return status;
  }

  void crash(const std::string& how) {
    end_.crashed = true;
    end_.reason = "internal error: " + how;
  }

  void conclude(int status, const WorkerLimits& limits) {
    if (WIFSIGNALED(status) && (WTERMSIG(status) == SIGKILL || WTERMSIG(status) == SIGXCPU)) {
      end_.reason = "the system ended the worker, probably for lack of memory or time";
      return;
    }
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) {
      end_.reason = exceeded(limits, end_.peak_megabytes);
      if (!end_.reason.empty()) return;
    }
    if (WIFEXITED(status) && WEXITSTATUS(status) == status_out_of_memory) {
      end_.reason = no_memory;
      return;
    }
    if (status != 0 || received_.empty()) {
      return crash(
          fmt::format("a worker ended with {}", WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "no result"));
    }
    const char kind = received_.front();
    if (kind == 'E' && rival_) return;
    if (kind == 'E') throw Diagnosed(received_.substr(1));
    if (kind == 'I') return crash(received_.substr(1));
    end_.reason = kind == 'U' ? received_.substr(1) : exceeded(limits, end_.peak_megabytes);
    if (end_.reason.empty()) end_.output = std::move(received_.erase(0, 1));
  }

  static constexpr int lowest_priority = 19;

  std::size_t task_;
  bool rival_;
  double inherited_ = megabytes_to_inherit();
  pid_t pid_ = 0;
  int pipe_ = -1;
  Clock::time_point start_ = Clock::now();
  std::string received_;
  WorkerEnd end_;
};

/// One line on standard error, if that is a terminal and the work is long.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { clear(); }

  void show(std::size_t done, const Tasks& tasks, const Worker& oldest) {
    if (!terminal_ || seconds_since(start_) < next_) return;
    next_ = seconds_since(start_) + 0.2;
    shown_ = write_all(STDERR_FILENO,
                       fmt::format("\r\x1b[K[{}/{}] {:.0f} s, {:.36}: holds up to round {}", done, tasks.count,
                                   seconds_since(start_), printable(tasks.name(oldest.task())), oldest.reached()));
  }
  void clear() {
    if (shown_) shown_ = !write_all(STDERR_FILENO, "\r\x1b[K");
  }

 private:
  bool terminal_ = isatty(STDERR_FILENO) != 0;
  bool shown_ = false;
  Clock::time_point start_ = Clock::now();
  double next_ = 0.5;
};

// Most checks are over before a second process would have started.
void start_rival(const Tasks& tasks, const WorkerLimits& limits, std::list<Worker>& workers,
                 std::set<std::size_t>& raced) {
  constexpr double head_start = 1;
  const auto slow = std::find_if(workers.begin(), workers.end(), [&](const Worker& worker) {
    return worker.seconds() > head_start && !raced.contains(worker.task());
  });
  if (slow == workers.end()) return;
  raced.insert(slow->task());
  workers.emplace_back([&](const auto&) { return tasks.rival(slow->task(), slow->seconds()); }, slow->task(), limits,
                       true);
}

}  // namespace

void run_tasks(const Tasks& tasks, const WorkerLimits& limits) {
  const Interrupts interrupts;
  ProgressLine progress;
  std::list<Worker> workers;
  std::map<std::size_t, WorkerEnd> ended;
  std::set<std::size_t> raced;
  std::map<std::size_t, std::string> rival_crashes;
  for (std::size_t started = 0, reported = 0; reported < tasks.count;) {
    for (; started < tasks.count && interrupted(); ++started) ended[started].reason = "interrupted";
    for (; started < tasks.count && std::ssize(workers) < limits.parallel; ++started)
      workers.emplace_back([&](const auto& report) { return tasks.run(started, report); }, started, limits, false);
    if (tasks.rival && std::ssize(workers) < limits.parallel) start_rival(tasks, limits, workers, raced);

    std::vector<pollfd> descriptors;
    for (const Worker& worker : workers) descriptors.push_back({worker.descriptor(), POLLIN, 0});
    poll(descriptors.data(), descriptors.size(), limits.megabytes ? 2 : 20);
    auto descriptor = descriptors.begin();
    workers.remove_if([&](Worker& worker) {
      auto end = worker.attend((descriptor++)->revents != 0, limits);
      if (end && end->crashed && worker.rival()) rival_crashes[worker.task()] = end->reason;
      if (end && (end->output || !worker.rival())) ended.try_emplace(worker.task(), std::move(*end));
      return end.has_value();
    });
    workers.remove_if([&](const Worker& worker) { return ended.contains(worker.task()); });

    for (; ended.contains(reported); ++reported) {
      progress.clear();
      if (const auto crash = rival_crashes.extract(reported)) ended[reported].rival_crash = crash.mapped();
      tasks.finished(reported, std::move(ended.extract(reported).mapped()));
    }
    if (!workers.empty()) progress.show(reported + ended.size(), tasks, workers.front());
  }
}

}  // namespace heardof
