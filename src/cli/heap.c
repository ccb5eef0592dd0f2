#include "heap.h"

#include <stdint.h>
#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define HUGE_PAGE (2 << 20)
#define HUGE_BYTES (16 << 20)
#define LARGEST_REUSED (32 << 20)
#define KEPT_BYTES (128 << 20)
#define USUAL_PAD (128 << 10)

/* A small solve then takes few page faults; for a large one huge pages gained nothing. The start of
 * the heap stays in small pages, so a command that needs little touches no huge one. */
static void grow_in_huge_pages(void) {
    char *start = sbrk(0);
    mallopt(M_TOP_PAD, HUGE_BYTES);
    void *volatile block = malloc(HUGE_PAGE / 2);
    free(block);
    mallopt(M_TOP_PAD, USUAL_PAD);
    char *end = sbrk(0);
    start += -(uintptr_t)start % HUGE_PAGE;
    if (start < end)
        (void)madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
}

/* glibc's malloc reserves 64 MiB for each thread, which a limit on address space counts as used.
 * With no limit it may keep what a solve frees: mapping that again takes a tenth of the time.
 */
void tune_heap(void) {
    struct rlimit space;
    if (!getrlimit(RLIMIT_AS, &space) && space.rlim_cur != RLIM_INFINITY) {
        mallopt(M_ARENA_MAX, 1);
    } else {
        mallopt(M_MMAP_THRESHOLD, LARGEST_REUSED);
        mallopt(M_TRIM_THRESHOLD, KEPT_BYTES);
        grow_in_huge_pages();
    }
}
#else
void tune_heap(void) {}
#endif
