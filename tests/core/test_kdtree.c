#include "core/kdtree.h"
#include "core/random.h"
#include "support/suite.h"

#include <math.h>

enum { COUNT = 700, WANTED = 5 };

static double squared_distance(const double *a, const double *b) {
    return pow(a[0] - b[0], 2) + pow(a[1] - b[1], 2) + pow(a[2] - b[2], 2);
}

/* Odd seeds put the points on a coarse lattice, full of ties and repeats. */
START_TEST(neighbors_are_those_of_a_full_search) {
    static double points[3 * COUNT];
    uint64_t seed = (uint64_t)_i;
    for (size_t k = 0; k < 3 * COUNT; k++)
        points[k] = _i % 2 ? floor(6 * stokeslet_random(&seed)) : stokeslet_random(&seed);
    stokeslet_kdtree tree;
    ASSERT_OK(stokeslet_kdtree_build(&tree, points, COUNT));
    for (size_t limit = 0; limit < COUNT; limit += 1 + limit / 4) {
        const double *point = points + 3 * limit;
        uint32_t indices[WANTED];
        double squares[WANTED];
        size_t found = stokeslet_kdtree_nearest(&tree, point, limit, WANTED, indices, squares);
        ck_assert_uint_eq(found, limit < WANTED ? limit : WANTED);
        for (size_t k = 0; k < found; k++) {
            size_t closer = 0;
            for (size_t i = 0; i < limit; i++)
                closer += squared_distance(point, points + 3 * i) < squares[k] - 1e-12;
            ck_assert(closer <= k && indices[k] < limit);
            ck_assert_double_eq_tol(
                squares[k], squared_distance(point, points + 3 * (size_t)indices[k]), 1e-12);
        }
    }
    stokeslet_kdtree_release(&tree);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, neighbors_are_those_of_a_full_search, 0, 4);
}
