#include "solve/panel/correction.h"

const stokeslet_integral_loops STOKESLET_VARIANT(stokeslet_single_integrals) = {
    mean, TWO_FIT ? mean_of_two : NULL, correct};
