/* The numbered arrows that follow one retransmission from its original to its verdict. */
#ifndef EIFELTRACE_PLOT_STORY_H
#define EIFELTRACE_PLOT_STORY_H

#include "ends.h"
#include "focus.h"

/* Adds those that fall within the main panel, which must be framed. */
void et_tell_story(et_figure *figure, const et_ends *ends, const et_focus *focus);

#endif
