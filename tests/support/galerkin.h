/* What lies behind the flat element's corrected result. */
#ifndef TESTS_SUPPORT_GALERKIN_H
#define TESTS_SUPPORT_GALERKIN_H

#include "support/solved.h"

/* A corrected result may be exact by luck, so its error cannot show that an estimate is slack. This
 * checks that the estimate is below the error of the uncorrected solution, a lower bound on the
 * resistance. The truth is about the centroid, and has that error of its own. */
void assert_estimate_is_not_slack(const stokeslet_mesh *mesh, double tolerance,
                                  const double truth[36], double truth_error);

#endif
