/* Prints a body's mobility tensor and where it has fallen to: shortest grain.stl */
#include <stdio.h>
#include <stokeslet.h>

int main(int count, char **words) {
    stokeslet_mobility *body = NULL;
    stokeslet_trajectory *path = NULL;
    stokeslet_mobility_info info = {.size = sizeof info};
    int failed = stokeslet_mobility_read(count > 1 ? words[1] : "-", NULL, NULL, &body) < 0 ||
                 stokeslet_mobility_get_info(body, &info) < 0 ||
                 stokeslet_trajectory_compute(body, NULL, NULL, NULL, &path) < 0;
    if (failed) {
        fprintf(stderr, "%s\n", stokeslet_error_message());
    } else {
        for (int i = 0; i < 36; i++)
            printf("%13.6g%s", info.matrix[i], i % 6 == 5 ? "\n" : " ");
        const double *last =
            stokeslet_trajectory_values(path) + 11 * (stokeslet_trajectory_rows(path) - 1);
        printf("# t x y z: %g %g %g %g\n", last[0], last[1], last[2], last[3]);
    }
    stokeslet_trajectory_free(path);
    stokeslet_mobility_free(body);
    return failed;
}
