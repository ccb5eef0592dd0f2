#include "arguments.h"

#include "message.h"
#include "scene_options.h"
#include "suggest.h"

#include <stdio.h>
#include <string.h>

#define ANY_COMMAND (~0u)

void take_scaled(const arguments *given, option_id id, double factor, double *numbers) {
    for (size_t i = 0; i < given->values[id].count; i++)
        numbers[i] = factor * given->values[id].numbers[i];
}

void take_numbers(const arguments *given, option_id id, double *numbers) {
    take_scaled(given, id, 1, numbers);
}

void take_count(const arguments *given, option_id id, size_t *count) {
    if (has(given, id))
        *count = (size_t)given->values[id].whole;
}

const char *first_given(const arguments *given, const option_id *ids) {
    for (; *ids; ids++)
        if (has(given, *ids))
            return option_find(*ids, ANY_COMMAND)->name;
    return NULL;
}

/* spelled is like "--name" or "-n". */
static const option *find_spelled(const char *spelled, unsigned wanted) {
    for (const option *row = NULL; (row = option_next(row, wanted));)
        if (spelled[1] == '-' ? !strcmp(spelled + 2, row->name)
                              : spelled[1] == row->letter && !spelled[2])
            return row;
    return NULL;
}

static int refuse_option(const command *chosen, const char *spelled) {
    const option *other = find_spelled(spelled, ANY_COMMAND);
    if (other && (other->refused_by & chosen->bit))
        return MISUSE("%s does not apply to the command %s: %s", spelled, chosen->name,
                      other->reason);
    if (other)
        return MISUSE("%s does not apply to the command %s", spelled, chosen->name);
    suggestion found = {.typed = spelled + strspn(spelled, "-")};
    for (const option *row = NULL; (row = option_next(row, chosen->bit));)
        suggest(&found, row->name);
    if (found.best)
        return MISUSE("there is no option %s: did you mean --%s?", spelled, found.best);
    return MISUSE("there is no option %s", spelled);
}

/* Leaves *words at the last word that it used. */
static int take_option(char ***words, arguments *given) {
    const char *word = **words, *equals = strchr(word, '=');
    char spelled[64];
    snprintf(spelled, sizeof spelled, "%.*s", (int)strcspn(word, "="), word);
    const option *row = find_spelled(spelled, given->command->bit);
    if (!row)
        return refuse_option(given->command, spelled);
    if (has(given, row->id))
        return MISUSE("--%s is given twice", row->name);
    if (equals && row->kind == VALUE_NONE)
        return MISUSE("--%s takes no value", row->name);
    const char *text = equals ? equals + 1 : "", *next = (*words)[1];
    if (!equals && row->kind != VALUE_NONE && next && strncmp(next, "--", 2) != 0)
        text = *++*words;
    return value_parse(row, text, &given->values[row->id]);
}

static int refuse_alone(const command *chosen, const option *row) {
    char names[128] = "";
    for (const option_id *id = row->needs; *id; id++) {
        const option *needed = option_find(*id, chosen->bit);
        size_t used = strlen(names);
        if (needed)
            snprintf(names + used, sizeof names - used, "%s--%s", used ? " or " : "", needed->name);
    }
    return MISUSE("--%s needs %s", row->name, names);
}

static int check_relations(const arguments *given) {
    const command *chosen = given->command;
    for (const option *row = NULL; (row = option_next(row, chosen->bit));) {
        if (!has(given, row->id)) {
            if (row->required_by & chosen->bit)
                return MISUSE("%s needs --%s %s", chosen->name, row->name, row->placeholder);
            continue;
        }
        const char *rival = first_given(given, row->conflicts);
        if (rival)
            return MISUSE("--%s conflicts with --%s", row->name, rival);
        if (row->needs[0] && !first_given(given, row->needs))
            return refuse_alone(chosen, row);
    }
    return EXIT_DONE;
}

static int check_operands(const arguments *given) {
    const command *chosen = given->command;
    if (given->operand_count < chosen->fewest_operands)
        return MISUSE("%s needs %s%s", chosen->name, chosen->operands,
                      option_find(OPT_SCENE, chosen->bit) ? " or --scene TABLE" : "");
    if (given->operand_count > chosen->most_operands)
        return MISUSE("%s takes %s, so \"%s\" is one too many", chosen->name, chosen->operands,
                      given->operands[chosen->most_operands]);
    return EXIT_DONE;
}

int arguments_parse(const command *chosen, char **words, arguments *given) {
    *given = (arguments){.command = chosen, .operands = words};
    for (bool options_ended = false; *words; words++) {
        char *word = *words;
        if (options_ended || word[0] != '-' || !word[1])
            given->operands[given->operand_count++] = word;
        else if (!strcmp(word, "--"))
            options_ended = true;
        else
            TRY(take_option(&words, given));
        if (has(given, OPT_HELP))
            return EXIT_DONE;
    }
    TRY(has(given, OPT_SCENE) ? check_scene_options(given) : check_operands(given));
    TRY(check_relations(given));
    stokeslet_control_defaults(&given->control, sizeof given->control);
    given->control.progress = show_progress;
    take_count(given, OPT_THREADS, &given->control.threads);
    take_count(given, OPT_MEMORY_LIMIT, &given->control.memory_limit);
    take_numbers(given, OPT_TIME_LIMIT, &given->control.time_limit);
    return EXIT_DONE;
}
