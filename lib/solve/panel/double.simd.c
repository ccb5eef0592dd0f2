#define STOKESLET_IN_DOUBLE
#include "solve/panel/correction.h"

const stokeslet_integral_loops STOKESLET_VARIANT(stokeslet_double_integrals) = {
    mean, TWO_FIT ? mean_of_two : NULL, correct};
