#include "io/scene/series_folder.h"

#include "io/encoding.h"
#include "io/write/vtk.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define NAME_SIZE 48

static const char *last_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool fits_in_xml(const char *name) {
    for (const char *end = name + strlen(name); name < end;) {
        uint32_t code = (unsigned char)*name;
        size_t length = code < 0x80 ? 1 : stokeslet_utf8_sequence(name, end, &code);
        if (!length || code < ' ')
            return false;
        name += length;
    }
    return true;
}

static void name_file(char set, size_t frame, char name[NAME_SIZE]) {
    if (frame == STOKESLET_BOUNDARY_FILE)
        snprintf(name, NAME_SIZE, "boundary_%c.vtp", set);
    else
        snprintf(name, NAME_SIZE, "bodies_%c_%06zu.vtp", set, frame);
}

static bool is_in_set(const char *name, char set) {
    const char *digits = name + strcspn(name, "0123456789");
    char ours[NAME_SIZE];
    name_file(set, *digits ? strtoull(digits, NULL, 10) : STOKESLET_BOUNDARY_FILE, ours);
    return !strcmp(name, ours);
}

/* The writer's temporary files are here only if a run was killed. All others are left alone. */
static void remove_set(DIR *listing, char set) {
    rewinddir(listing);
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (is_in_set(entry->d_name, set) || stokeslet_output_is_temporary(entry->d_name))
            unlinkat(dirfd(listing), entry->d_name, 0);
}

static bool lists_set(const char *collection, char set) {
    char start[4096] = "", first[NAME_SIZE + 1] = "/";
    int descriptor = open(collection, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    ssize_t length = pread(descriptor, start, sizeof start - 1, 0);
    close(descriptor);
    name_file(set, 0, first + 1);
    return length > 0 && strstr(start, first);
}

static stokeslet_status open_and_lock(const char *collection, stokeslet_series_folder *folder) {
    folder->made = !mkdir(folder->path, 0777);
    if (folder->made || errno == EEXIST)
        folder->listing = opendir(folder->path);
    if (!folder->listing)
        return STOKESLET_FAIL(errno == ENOMEM ? STOKESLET_ERROR_MEMORY : STOKESLET_ERROR_IO,
                              "cannot write frames into %s: %s", folder->path, strerror(errno));
    /* Some file systems have no locks. */
    if (!flock(dirfd(folder->listing), LOCK_EX | LOCK_NB) || errno != EWOULDBLOCK)
        return STOKESLET_OK;
    folder->made = false;
    return STOKESLET_FAIL(STOKESLET_ERROR_IO, "another run is writing the series %s", collection);
}

stokeslet_status stokeslet_series_folder_open(const char *collection,
                                              stokeslet_series_folder *folder) {
    *folder = (stokeslet_series_folder){0};
    STOKESLET_REQUIRE(stokeslet_vtk_is_named(collection, "pvd"),
                      "%s: a ParaView series is written as .pvd", collection);
    STOKESLET_REQUIRE(fits_in_xml(last_name(collection)),
                      "the name of a series must be UTF-8, with no control characters");
    STOKESLET_REQUIRE(strlen(collection) < PATH_MAX - 2 * NAME_SIZE,
                      "the path of the series is too long");
    snprintf(folder->path, sizeof folder->path, "%.*s_frames",
             (int)(strrchr(collection, '.') - collection), collection);
    STOKESLET_TRY(open_and_lock(collection, folder));
    folder->unwanted = folder->set = lists_set(collection, 'a') ? 'b' : 'a';
    remove_set(folder->listing, folder->set);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_series_folder_add(const stokeslet_series_folder *folder, size_t frame,
                                             stokeslet_output **output) {
    char name[NAME_SIZE], path[PATH_MAX + NAME_SIZE];
    name_file(folder->set, frame, name);
    snprintf(path, sizeof path, "%s/%s", folder->path, name);
    return stokeslet_output_open(path, output);
}

void stokeslet_series_folder_refer(const stokeslet_series_folder *folder, size_t frame,
                                   stokeslet_output *collection) {
    for (const char *letter = last_name(folder->path); *letter; letter++)
        if (strchr("&<>\"", *letter))
            stokeslet_output_print(collection, "&#%d;", *letter);
        else
            stokeslet_output_bytes(collection, letter, 1);
    char name[NAME_SIZE];
    name_file(folder->set, frame, name);
    stokeslet_output_print(collection, "/%s", name);
}

void stokeslet_series_folder_keep(stokeslet_series_folder *folder) {
    folder->unwanted = folder->set == 'a' ? 'b' : 'a';
    folder->made = false;
}

void stokeslet_series_folder_release(stokeslet_series_folder *folder) {
    if (folder->unwanted)
        remove_set(folder->listing, folder->unwanted);
    if (folder->made)
        rmdir(folder->path);
    if (folder->listing)
        closedir(folder->listing);
    *folder = (stokeslet_series_folder){0};
}
