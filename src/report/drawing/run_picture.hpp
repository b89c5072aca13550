// The variables of a run as a picture.
#pragma once

#include "report/drawing/svg.hpp"
#include "report/words/run_table.hpp"

namespace heardof {

Picture table_picture(const RunTable& table);

}  // namespace heardof
