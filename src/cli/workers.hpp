// Running work in child processes, which can be ended whatever the solver is doing.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "terms/process.hpp"

namespace heardof {

struct WorkerLimits {
  int parallel = 1;
  std::optional<double> seconds;
  std::optional<double> megabytes;
};

struct WorkerEnd {
  /// What the task returned. Empty if it was cut short, for `reason`.
  std::optional<std::string> output;
  std::string reason;
  /// The last bound that the task reported.
  Round reached = 0;
  double seconds = 0;
  double peak_megabytes = 0;
  /// Whether the task crashed or contradicted itself, as `reason` then says.
  bool crashed = false;
  /// If not empty, how its rival did so.
  std::string rival_crash;
};

struct Tasks {
  std::size_t count = 0;
  /// Runs in a child. Diagnosed and InputError are thrown again in the parent. A crash ends only its own task.
  std::function<std::string(std::size_t, const std::function<void(Round)>& progress)> run;
  /// If set, another way to the same result, for a core that would be idle. It is given the seconds that the task has
  /// had. The first to finish counts, and a rival that gives up or refuses is ignored.
  std::function<std::string(std::size_t, double)> rival;
  /// Runs in the parent, for each task in order.
  std::function<void(std::size_t, WorkerEnd)> finished;
  /// For the progress line.
  std::function<std::string(std::size_t)> name;
};

/// On SIGINT or SIGTERM, the tasks that have not ended are cut short. No child outlives the call, or the program.
void run_tasks(const Tasks& tasks, const WorkerLimits& limits);

}  // namespace heardof
