/* A command line, parsed and checked against the tables. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "commands.h"
#include "value.h"

#include <stdbool.h>
#include <stokeslet.h>

struct arguments {
    const command *command;
    char **operands;
    size_t operand_count;
    option_value values[OPT_COUNT];
    stokeslet_control control;
    const struct lab *lab; /* read once, for all operands */
};

/* words follow the command's name and end at NULL. The operands are moved to their front. */
int arguments_parse(const command *chosen, char **words, arguments *given);

static inline bool has(const arguments *given, option_id id) {
    return given->values[id].text != NULL;
}

/* NULL if the option was not given. */
static inline const char *text_of(const arguments *given, option_id id) {
    return given->values[id].text;
}

/* The first of the ids (which end at OPT_NONE) that was given, by its name, or NULL. */
const char *first_given(const arguments *given, const option_id *ids);

/* These leave their target as it is if the option was not given. */
void take_numbers(const arguments *given, option_id id, double *numbers);
void take_scaled(const arguments *given, option_id id, double factor, double *numbers);
void take_count(const arguments *given, option_id id, size_t *count);

#endif
