/* wait(N - F) | when(size(heard(r + 1)) >= F + 1): the rule of jump_events.pml, one round at a time. */
#define LEAP 1
#include "jump_events.pml"
