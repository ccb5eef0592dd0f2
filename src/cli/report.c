/* stokeslet report */
#include "extension.h"
#include "load.h"
#include "message.h"
#include "output.h"

typedef struct written_page {
    body loaded; /* inexact if its path is */
    warning_list warnings;
} written_page;

static void describe(record *out, const void *subject) {
    const written_page *page = subject;
    out->kept = &page->warnings;
    describe_body(out, &page->loaded);
    record_heading(out, "Report");
    record_text(out, "output", output_path(page->loaded.given));
}

static int write_steady(const body *loaded) {
    const arguments *given = loaded->given;
    stokeslet_load load = load_on(loaded);
    return end_writing(stokeslet_report_write(loaded->mobility, loaded->mesh, &load,
                                              title_of(loaded->given, loaded->path),
                                              &given->control, begin_writing(given)));
}

static int write_path(written_page *page) {
    body *loaded = &page->loaded;
    stokeslet_load load = load_on(loaded);
    stokeslet_control control = remaining_control(loaded);
    stokeslet_trajectory_options options = path_options(loaded);
    options.warning = keep_warning;
    options.user = &page->warnings;
    stokeslet_status status = stokeslet_report_write_path(
        loaded->mobility, loaded->mesh, &load, &options, title_of(loaded->given, loaded->path),
        &control, begin_writing(loaded->given));
    if (status == STOKESLET_INEXACT) {
        keep_warning(&page->warnings, stokeslet_error_message());
        loaded->inexact = true;
    }
    print_warnings(loaded->path, &page->warnings);
    return end_writing(status);
}

static int report(const body *loaded) {
    written_page page = {.loaded = *loaded};
    TRY(loaded->surroundings ? write_path(&page) : write_steady(loaded));
    TRY(print_summary(loaded->given, describe, &page));
    return page.loaded.inexact ? EXIT_INEXACT : EXIT_DONE;
}

int run_report(const arguments *given) {
    TRY(check_room_for_json(given));
    TRY(check_extension(output_path(given), ".html .htm", "a report is written as HTML"));
    return has(given, OPT_SCENE) ? run_scene_report(given)
                                 : with_body(given, given->operands[0], report);
}
