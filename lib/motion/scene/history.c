#include "motion/scene/history.h"

#include <string.h>

/* Lagrange's form, in differences from the newest point, so that what is constant stays so. */
void stokeslet_history_evaluate(const stokeslet_history *history, size_t order, double time,
                                double *values, double *rates) {
    const double *newest = history->values, *ages = history->ages;
    size_t length = history->length;
    memcpy(values, newest, length * sizeof *values);
    if (rates)
        memset(rates, 0, length * sizeof *rates);
    for (size_t j = 1; j <= order; j++) {
        double weight = 1, logarithmic_rate = 0;
        for (size_t m = 0; m <= order; m++)
            if (m != j) {
                weight *= (time + ages[m]) / (ages[m] - ages[j]);
                logarithmic_rate += rates ? 1 / (time + ages[m]) : 0;
            }
        for (size_t i = 0; i < length; i++) {
            double term = weight * (newest[j * length + i] - newest[i]);
            values[i] += term;
            if (rates)
                rates[i] += logarithmic_rate * term;
        }
    }
}

double stokeslet_history_gain(const stokeslet_history *history, size_t order, double step) {
    double sum = 0;
    for (size_t j = 0; j < order; j++)
        sum += step / (step + history->ages[j]);
    return step / sum;
}

double stokeslet_history_error_share(const stokeslet_history *history, size_t order, double step) {
    return step / (step + history->ages[order]);
}

void stokeslet_history_extend(const stokeslet_history *from, double step, const double *values,
                              stokeslet_history *to) {
    size_t kept = from->count < STOKESLET_MOST_POINTS ? from->count : STOKESLET_MOST_ORDER;
    to->count = kept + 1, to->ages[0] = 0;
    for (size_t j = 0; j < kept; j++)
        to->ages[j + 1] = from->ages[j] + step;
    memcpy(to->values, values, from->length * sizeof *values);
    memcpy(to->values + from->length, from->values, kept * from->length * sizeof *values);
}

void stokeslet_history_seed(stokeslet_history *history, double age, const double *rates) {
    history->count = 2, history->ages[1] = age;
    for (size_t i = 0; i < history->length; i++)
        history->values[history->length + i] = history->values[i] - age * rates[i];
}
