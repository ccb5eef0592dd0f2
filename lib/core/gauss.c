#include "core/gauss.h"

#include <math.h>

/* Newton's method on the Legendre polynomial. */
void stokeslet_gauss_legendre(int n, double *nodes, double *weights) {
    for (int i = 0; i < n; i++) {
        double x = -cos(M_PI * (i + 0.75) / (n + 0.5)), slope = 1;
        for (int newton = 0; newton < 6; newton++) {
            double value = 1, previous = 0;
            for (int k = 1; k <= n; k++) {
                double next = ((2 * k - 1) * x * value - (k - 1) * previous) / k;
                previous = value, value = next;
            }
            slope = n * (x * value - previous) / (x * x - 1);
            x -= value / slope;
        }
        nodes[i] = (1 + x) / 2, weights[i] = 1 / ((1 - x * x) * slope * slope);
    }
}
