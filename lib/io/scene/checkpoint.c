#include "io/scene/checkpoint.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "io/scene/fingerprint.h"
#include "io/scene/records.h"
#include "motion/scene/coordinates.h"

#define STAGE "reading the checkpoint"

/* The disk is waited for no more often, in seconds, since a step may take less time than that. */
#define SYNC_INTERVAL 1.0

/* The kinds of record. */
enum { RUN = 1, FRAME = 2, STATE = 3 };

struct stokeslet_checkpoint {
    stokeslet_records records;
    stokeslet_run *run;
    uint64_t fingerprint[STOKESLET_FINGERPRINT_WORDS];
    size_t frame_length, state_length, shift;
    double *numbers;     /* of a record that is taken or appended */
    double *latest;      /* the state that was last read or appended; zeros at first */
    double *state;       /* from which to go on */
    uint64_t first, end; /* the offsets after the fingerprint and after that state; 0 for none */
    bool appending;
    double synced;
};

void stokeslet_checkpoint_free_at(stokeslet_checkpoint **checkpoint) {
    if (!*checkpoint)
        return;
    stokeslet_records_release(&(*checkpoint)->records);
    free((*checkpoint)->numbers);
    free((*checkpoint)->latest);
    free((*checkpoint)->state);
    free(*checkpoint);
    *checkpoint = NULL;
}

static stokeslet_status damaged(const stokeslet_records *records, const char *how) {
    return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the checkpoint %s is damaged: %s", records->path,
                          how);
}

static stokeslet_status check_fingerprint(stokeslet_checkpoint *checkpoint) {
    stokeslet_records *records = &checkpoint->records;
    if (!stokeslet_records_fit(records, STOKESLET_FINGERPRINT_WORDS))
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_records_read(records));
    if (records->kind != RUN || records->count != STOKESLET_FINGERPRINT_WORDS)
        return damaged(records, "it does not say of which run it is");
    const char *difference =
        stokeslet_fingerprint_difference(checkpoint->fingerprint, records->words);
    STOKESLET_REQUIRE(!difference,
                      "the checkpoint %s is of another run, with %s: remove it, or give another "
                      "file",
                      records->path, difference);
    checkpoint->first = records->offset;
    return STOKESLET_OK;
}

static stokeslet_status read_record(stokeslet_checkpoint *checkpoint) {
    stokeslet_records *records = &checkpoint->records;
    STOKESLET_TRY(stokeslet_run_report(checkpoint->run, STAGE,
                                       (double)records->offset / (double)records->size));
    return stokeslet_records_read(records);
}

static stokeslet_status take_frame(stokeslet_checkpoint *checkpoint) {
    const stokeslet_records *records = &checkpoint->records;
    if (records->count != checkpoint->frame_length)
        return damaged(records, "a frame is not of these bodies");
    memcpy(checkpoint->numbers, records->words, records->count * sizeof(double));
    return stokeslet_all_finite(checkpoint->numbers, records->count)
               ? STOKESLET_OK
               : damaged(records, "a frame is not finite");
}

/* Most of a state is the stepper's history, which is that of the state before, moved back by one
 * point. So a record has the length of that shift, and then only the numbers that are new. */
static size_t count_new_numbers(const stokeslet_checkpoint *checkpoint, const double *state) {
    size_t count = checkpoint->state_length, shift = checkpoint->shift;
    while (count > shift && stokeslet_word_of(state[count - 1]) ==
                                stokeslet_word_of(checkpoint->latest[count - 1 - shift]))
        count--;
    return count;
}

static stokeslet_status take_state(stokeslet_checkpoint *checkpoint, size_t frames) {
    const stokeslet_records *records = &checkpoint->records;
    size_t count = records->count - 1, length = checkpoint->state_length;
    if (records->kind != STATE || count > length || records->words[0] > count)
        return damaged(records, "a record is neither a frame nor a state of these bodies");
    double *latest = checkpoint->latest;
    memmove(latest + count, latest + count - records->words[0], (length - count) * sizeof *latest);
    memcpy(latest, records->words + 1, count * sizeof *latest);
    return latest[STOKESLET_STATE_FRAMES] == (double)frames
               ? STOKESLET_OK
               : damaged(records, "a state does not count the frames before it");
}

static bool is_final(const double *state) {
    return state[STOKESLET_STATE_ELAPSED] == state[STOKESLET_STATE_DURATION];
}

/* A longer run takes the last step again, since that was cut short to end on a frame. */
static void choose_latest(stokeslet_checkpoint *checkpoint, double duration) {
    const double *latest = checkpoint->latest;
    if (is_final(latest) && duration > latest[STOKESLET_STATE_DURATION])
        return;
    memcpy(checkpoint->state, latest, checkpoint->state_length * sizeof *latest);
    checkpoint->end = checkpoint->records.offset;
}

static stokeslet_status find_last_state(stokeslet_checkpoint *checkpoint, double duration,
                                        stokeslet_warnings *warnings) {
    const stokeslet_records *records = &checkpoint->records;
    for (size_t frames = 0;; frames += records->kind == FRAME) {
        STOKESLET_TRY(read_record(checkpoint));
        if (records->kind == STOKESLET_RECORD_NONE)
            return STOKESLET_OK;
        if (records->kind == STOKESLET_RECORD_DAMAGED)
            return stokeslet_warn(warnings,
                                  "the checkpoint %s was damaged after %zu frames: what followed "
                                  "is computed again",
                                  records->path, frames);
        STOKESLET_TRY(records->kind == FRAME ? take_frame(checkpoint)
                                             : take_state(checkpoint, frames));
        if (records->kind == STATE)
            choose_latest(checkpoint, duration);
    }
}

static stokeslet_status set_duration(stokeslet_checkpoint *checkpoint, double duration) {
    double *theirs = checkpoint->state + STOKESLET_STATE_DURATION;
    STOKESLET_REQUIRE(!(duration < *theirs),
                      "the checkpoint %s is of a run with a longer duration, %.17g: give at least "
                      "that, or another file",
                      checkpoint->records.path, *theirs);
    memcpy(checkpoint->latest, checkpoint->state, checkpoint->state_length * sizeof(double));
    *theirs = fmax(*theirs, duration);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_checkpoint_open(stokeslet_scene *scene,
                                           const stokeslet_scene_path_options *options,
                                           stokeslet_run *run, stokeslet_checkpoint **checkpoint) {
    STOKESLET_NEW(*checkpoint, 1);
    stokeslet_checkpoint *made = *checkpoint;
    made->run = run;
    made->frame_length = 1 + 7 * scene->count;
    made->state_length = stokeslet_scene_state_length(scene);
    made->shift = stokeslet_coordinate_count(scene);
    STOKESLET_NEW(made->numbers, made->frame_length + made->state_length);
    STOKESLET_NEW(made->latest, made->state_length);
    STOKESLET_NEW(made->state, made->state_length);
    STOKESLET_TRY(stokeslet_fingerprint(scene, options, made->fingerprint));
    STOKESLET_TRY(stokeslet_records_open(options->checkpoint, &made->records));
    STOKESLET_TRY(check_fingerprint(made));
    if (made->first)
        STOKESLET_TRY(find_last_state(made, options->duration, &scene->warnings));
    return set_duration(made, options->duration);
}

const double *stokeslet_checkpoint_state(const stokeslet_checkpoint *checkpoint) {
    return checkpoint->end ? checkpoint->state : NULL;
}

stokeslet_status stokeslet_checkpoint_replay(stokeslet_checkpoint *checkpoint,
                                             const stokeslet_path_observer *observer) {
    stokeslet_records *records = &checkpoint->records;
    for (records->offset = checkpoint->first; records->offset < checkpoint->end;) {
        STOKESLET_TRY(read_record(checkpoint));
        if (records->kind == STATE)
            continue;
        if (records->kind != FRAME)
            return damaged(records, "it changed while it was read");
        STOKESLET_TRY(take_frame(checkpoint));
        STOKESLET_TRY(
            observer->frame(observer->context, checkpoint->numbers[0], checkpoint->numbers + 1));
    }
    return STOKESLET_OK;
}

/* Only now is the tail dropped, so that a run that gets no further changes nothing. */
static stokeslet_status append(stokeslet_checkpoint *checkpoint, uint64_t kind, size_t count) {
    stokeslet_records *records = &checkpoint->records;
    if (!checkpoint->appending) {
        STOKESLET_TRY(stokeslet_records_cut(records, checkpoint->end));
        if (!checkpoint->end)
            stokeslet_records_append(records, RUN, checkpoint->fingerprint,
                                     STOKESLET_FINGERPRINT_WORDS);
        checkpoint->appending = true;
    }
    stokeslet_records_append(records, kind, checkpoint->numbers, count);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_checkpoint_add_frame(stokeslet_checkpoint *checkpoint, double time,
                                                const double *poses) {
    checkpoint->numbers[0] = time;
    memcpy(checkpoint->numbers + 1, poses, (checkpoint->frame_length - 1) * sizeof *poses);
    return append(checkpoint, FRAME, checkpoint->frame_length);
}

stokeslet_status stokeslet_checkpoint_add_state(stokeslet_checkpoint *checkpoint,
                                                const double *state) {
    size_t count = count_new_numbers(checkpoint, state);
    memcpy(checkpoint->numbers, &(uint64_t){checkpoint->shift}, sizeof(uint64_t));
    memcpy(checkpoint->numbers + 1, state, count * sizeof *state);
    memcpy(checkpoint->latest, state, checkpoint->state_length * sizeof *state);
    STOKESLET_TRY(append(checkpoint, STATE, 1 + count));
    double now = stokeslet_run_seconds(checkpoint->run);
    bool to_disk = now > checkpoint->synced + SYNC_INTERVAL || is_final(state);
    if (to_disk)
        checkpoint->synced = now;
    return stokeslet_records_flush(&checkpoint->records, to_disk);
}
