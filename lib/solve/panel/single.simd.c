#include "solve/panel/correction.h"

const stokeslet_integral_loops STOKESLET_VARIANT(stokeslet_single_integrals) = {mean, correct};
