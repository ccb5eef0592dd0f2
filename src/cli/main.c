/* The stokeslet command: picks a subcommand and runs it. */
#include "heap.h"
#include "help.h"
#include "interrupt.h"
#include "lab.h"
#include "message.h"
#include "method.h"
#include "output.h"
#include "suggest.h"

#include <string.h>

static int find_command(const char *name, const command **chosen) {
    suggestion found = {.typed = name + strspn(name, "-")};
    for (size_t i = 0; i < command_count; i++) {
        *chosen = &commands[i];
        if (!strcmp(name, commands[i].name))
            return EXIT_DONE;
        suggest(&found, commands[i].name);
    }
    if (name[0] == '-')
        return MISUSE("a command comes before %s; only --help and --version stand alone", name);
    if (found.best)
        return MISUSE("there is no command \"%s\": did you mean %s?", name, found.best);
    return MISUSE("there is no command \"%s\": stokeslet --help lists them", name);
}

static int run_command(const command *chosen, char **words) {
    arguments given;
    TRY(arguments_parse(chosen, words, &given));
    if (has(&given, OPT_HELP)) {
        print_help(chosen);
        return EXIT_DONE;
    }
    set_quiet(has(&given, OPT_QUIET));
    TRY(check_method(&given));
    TRY(check_lab(&given));
    TRY(check_paths(&given));
    lab around = {0};
    int status = read_lab(&given, &around);
    given.lab = &around;
    if (!status)
        status = chosen->run(&given);
    release_lab(&around);
    return status;
}

static int dispatch(char **words) {
    const command *chosen = NULL;
    if (!strcmp(words[0], "--version")) {
        printf("stokeslet %s\n", stokeslet_version());
    } else if (strcmp(words[0], "help") != 0 && strcmp(words[0], "--help") != 0 &&
               strcmp(words[0], "-h") != 0) {
        TRY(find_command(words[0], &chosen));
        int status = run_command(chosen, words + 1);
        if (status == EXIT_USAGE)
            fprintf(stderr, "Try: stokeslet %s --help\n", chosen->name);
        return status;
    } else if (words[1]) {
        TRY(find_command(words[1], &chosen));
        print_help(chosen);
    } else {
        print_overview(stdout);
    }
    return EXIT_DONE;
}

int main(int count, char **words) {
    /* Whole lines, so that processes that share a log do not garble it. */
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    if (count < 2) {
        print_overview(stderr);
        return EXIT_USAGE;
    }
    tune_heap();
    catch_signals();
    int status = dispatch(words + 1);
    clear_progress();
    if (status != EXIT_FAILED && flush_results())
        status = EXIT_FAILED;
    fflush(stdout);
    end_if_interrupted();
    return status;
}
