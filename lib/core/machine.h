/* What this process may use of the machine. */
#ifndef STOKESLET_CORE_MACHINE_H
#define STOKESLET_CORE_MACHINE_H

#include <stdbool.h>
#include <stddef.h>

typedef enum stokeslet_isa {
    STOKESLET_ISA_BASELINE,
    STOKESLET_ISA_AVX2,
    STOKESLET_ISA_AVX512
} stokeslet_isa;

/* The widest that the processor runs, capped by STOKESLET_ISA=baseline|avx2 in the environment. */
stokeslet_isa stokeslet_machine_isa(void);

/* `root` goes before /proc and /sys: "" but in tests. */
size_t stokeslet_machine_threads(const char *root);
size_t stokeslet_machine_memory(const char *root);

/* Whether the address space has room, at this moment, for that many more writable bytes. */
bool stokeslet_machine_can_map(double bytes);

/* The address space that one more thread may take. */
double stokeslet_machine_thread_bytes(void);

/* Runs action with the calling thread's affinity mask narrowed to one core, if the system allows.
 */
void stokeslet_machine_on_one_core(void (*action)(void *context), void *context);

#endif
