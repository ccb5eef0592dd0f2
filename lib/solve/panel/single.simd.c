#include "solve/panel/closed_form.h"

const stokeslet_integral_loops STOKESLET_VARIANT(stokeslet_single_integrals) = {mean, correct};
