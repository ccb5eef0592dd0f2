/* Hashed cells two reaches wide: a ball meets at most eight of them. */
#include "mesh/remesh/grid.h"

#include "core/memory.h"

stokeslet_status stokeslet_grid_start(stokeslet_grid *grid, const stokeslet_site *sites,
                                      size_t count, double reach) {
    size_t buckets = 64;
    while (buckets < 2 * count)
        buckets *= 2;
    *grid = (stokeslet_grid){.sites = sites, .reach = fmax(reach, 1e-17), .mask = buckets - 1};
    STOKESLET_NEW(grid->heads, buckets);
    STOKESLET_NEW(grid->links, count);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_grid_fill(stokeslet_grid *grid, const stokeslet_site *sites,
                                     size_t count, double reach) {
    STOKESLET_TRY(stokeslet_grid_start(grid, sites, count, reach));
    for (size_t i = 0; i < count; i++)
        stokeslet_grid_insert(grid, i);
    return STOKESLET_OK;
}

void stokeslet_grid_release(stokeslet_grid *grid) {
    free(grid->heads);
    free(grid->links);
    *grid = (stokeslet_grid){0};
}

static uint64_t cell_of(const stokeslet_grid *grid, double coordinate) {
    return (uint64_t)(int64_t)floor(coordinate / (2 * grid->reach));
}

/* The low bits are the cell's parities, so the eight cells of a query never share a bucket. */
static size_t bucket_of(const stokeslet_grid *grid, uint64_t x, uint64_t y, uint64_t z) {
    uint64_t hash = x * 0x9e3779b97f4a7c15u + y * 0xc2b2ae3d27d4eb4fu + z * 0x165667b19e3779f9u;
    return (hash >> 32 << 3 | (x & 1) << 2 | (y & 1) << 1 | (z & 1)) & grid->mask;
}

void stokeslet_grid_insert(stokeslet_grid *grid, size_t index) {
    vec3 at = grid->sites[index].at;
    size_t bucket = bucket_of(grid, cell_of(grid, at.x), cell_of(grid, at.y), cell_of(grid, at.z));
    grid->links[index] = grid->heads[bucket];
    grid->heads[bucket] = index + 1;
}

size_t stokeslet_grid_gather(const stokeslet_grid *grid, vec3 point, size_t most, uint32_t *found) {
    double reach = grid->reach;
    uint64_t x = cell_of(grid, point.x - reach), y = cell_of(grid, point.y - reach),
             z = cell_of(grid, point.z - reach);
    size_t count = 0;
    for (unsigned k = 0; k < 8; k++) {
        uint32_t link = grid->heads[bucket_of(grid, x + (k >> 2), y + (k >> 1 & 1), z + (k & 1))];
        for (; link && count < most; link = grid->links[link - 1]) {
            vec3 gap = vec3_sub(grid->sites[link - 1].at, point);
            found[count] = link - 1;
            count += vec3_dot(gap, gap) < reach * reach;
        }
    }
    return count;
}
