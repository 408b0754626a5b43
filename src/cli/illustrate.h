/* Joins the HTML page to the plots, which know nothing of each other. */
#ifndef EIFELTRACE_CLI_ILLUSTRATE_H
#define EIFELTRACE_CLI_ILLUSTRATE_H

#include "pipeline.h"

#include "eifeltrace/report/html.h"

/* The pipeline needs ET_MANY_PASSES, and settings that show both ends. */
et_html_config et_illustrated_page(et_pipeline *pipeline);

#endif
