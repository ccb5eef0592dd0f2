/* The table of commands, from which the parser, the help and the manual all work. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include <stddef.h>

/* One bit a command, so that an option can name those it belongs to. */
enum {
    IN_MOBILITY = 1 << 0,
    IN_SEDIMENT = 1 << 1,
    IN_ANALYZE = 1 << 2,
    IN_REPORT = 1 << 3,
    IN_SWEEP = 1 << 4,
    IN_STABILIZE = 1 << 5,
    IN_FIT = 1 << 6,
    IN_FLOW = 1 << 7,
    IN_INFO = 1 << 8,
    IN_REMESH = 1 << 9,
    IN_SHAPE = 1 << 10,
    IN_VELOCITY = 1 << 11,
};

typedef struct arguments arguments;

typedef struct command {
    const char *name;
    unsigned bit;
    int (*run)(const arguments *given); /* returns the exit status */
    const char *operands;
    size_t fewest_operands, most_operands;
    const char *summary, *description, *example;
} command;

extern const command commands[];
extern const size_t command_count;

int run_mobility(const arguments *given);
int run_velocity(const arguments *given);
int run_sediment(const arguments *given);
int run_analyze(const arguments *given);
int run_report(const arguments *given);
int run_sweep(const arguments *given);
int run_stabilize(const arguments *given);
int run_fit(const arguments *given);
int run_flow(const arguments *given);
int run_info(const arguments *given);
int run_remesh(const arguments *given);
int run_shape(const arguments *given);

/* With --scene. */
int run_scene_mobility(const arguments *given);
int run_scene_sediment(const arguments *given);
int run_scene_report(const arguments *given);

#endif
