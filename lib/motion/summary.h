#ifndef STOKESLET_MOTION_SUMMARY_H
#define STOKESLET_MOTION_SUMMARY_H

#include "motion/analysis.h"
#include "motion/verdict.h"

/* Puts an analysis, whose other fields are filled, into words. */
void stokeslet_summarize(const stokeslet_record *record, const stokeslet_ruling *ruling,
                         const stokeslet_portrait *portrait, stokeslet_analysis *analysis);

#endif
