/* Sets the C library's allocator up for a short process that solves. */
#ifndef CLI_HEAP_H
#define CLI_HEAP_H

void tune_heap(void);

#endif
