/* Small runs that between them pass through the whole library by its public interface. They assert
 * nothing and free all that they make, so that tests can run them under any hardship. */
#ifndef TESTS_SUPPORT_PIPELINE_H
#define TESTS_SUPPORT_PIPELINE_H

#include <stokeslet.h>

typedef struct pipeline_run {
    const stokeslet_control *control;
    const char *path; /* a file that the run may replace */
    double digest;    /* a sum of results */
    double slack;     /* how far their error estimates allow it to be off */
} pipeline_run;

enum { PIPELINE_COUNT = 12 };

stokeslet_status run_pipeline(int index, pipeline_run *run);

#endif
