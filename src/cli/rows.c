#include "rows.h"

#include "interrupt.h"
#include "message.h"
#include "output.h"
#include "text.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int rows_open(const arguments *given, row_writer *writer) {
    struct stat target;
    bool exists = writes_to_stdout(given) ? !fstat(STDOUT_FILENO, &target)
                                          : !stat(output_path(given), &target);
    *writer = (row_writer){
        .streams = exists && !S_ISREG(target.st_mode),
        .to_terminal =
            writes_to_stdout(given) ? isatty(STDOUT_FILENO) : exists && S_ISCHR(target.st_mode),
    };
    stokeslet_status status = stokeslet_file_open(begin_writing(given), &writer->file);
    return status < 0 ? end_writing(status) : EXIT_DONE;
}

static stokeslet_status send_rows(row_writer *writer) {
    size_t length = writer->used;
    writer->used = 0;
    if (writer->streams)
        clear_progress();
    return stokeslet_file_write(writer->file, writer->buffer, length);
}

int rows_write(row_writer *writer, const char *line, size_t length) {
    if (interrupted())
        return FAIL(NULL, "cancelled while writing");
    if (writer->used + length > ROW_BUFFER_SIZE)
        TRY(check(send_rows(writer), NULL));
    memcpy(writer->buffer + writer->used, line, length);
    writer->used += length;
    return writer->to_terminal && line[length - 1] == '\n' ? check(send_rows(writer), NULL)
                                                           : EXIT_DONE;
}

int rows_write_numbers(row_writer *writer, const double *numbers, size_t count, char separator) {
    for (size_t i = 0; i < count; i++) {
        char cell[EXACT_SIZE];
        int length = snprintf(cell, sizeof cell, "%.17g%c", numbers[i] + 0.0,
                              i + 1 < count ? separator : '\n');
        TRY(rows_write(writer, cell, (size_t)length));
    }
    return EXIT_DONE;
}

int rows_write_text(row_writer *writer, const char *text) {
    return rows_write(writer, text, strlen(text));
}

int rows_flush(row_writer *writer) {
    return writer->streams ? check(send_rows(writer), NULL) : EXIT_DONE;
}

int rows_close(row_writer *writer, int status) {
    /* A stream also gets the rows that came before a failure. */
    stokeslet_status written = send_rows(writer);
    if (!status && written >= 0)
        written = stokeslet_file_commit(writer->file);
    stokeslet_file_free(writer->file);
    int ended = end_writing(status ? STOKESLET_OK : written);
    return status ? status : ended;
}
