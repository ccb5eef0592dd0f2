/* stokeslet info, remesh and shape */
#include "body.h"
#include "input.h"
#include "message.h"
#include "output.h"
#include "suggest.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SPHERES_WANTED "--spheres takes rows of x, y, z, r, alone or named by a header or --columns"

typedef struct findings {
    const arguments *given;
    const char *path;
    const stokeslet_mesh *mesh;
    stokeslet_mesh_info info;
} findings;

static const char *warning_of(const void *mesh, size_t index) {
    return stokeslet_mesh_warning(mesh, index);
}

static int inspect(findings *found) {
    for (size_t i = 0; warning_of(found->mesh, i); i++)
        warn(found->path, warning_of(found->mesh, i));
    found->info.size = sizeof found->info;
    return check(stokeslet_mesh_get_info(found->mesh, &found->info), found->path);
}

static void record_point(record *out, const char *key, const double point[3], double length) {
    double scaled[3] = {length * point[0], length * point[1], length * point[2]};
    record_vector(out, key, scaled, 3, "m");
}

static void describe_mesh(record *out, const void *subject) {
    const findings *found = subject;
    const stokeslet_mesh_info *info = &found->info;
    double unit = NAN, length = 1;
    take_numbers(found->given, OPT_UNIT, &unit);
    take_numbers(found->given, OPT_UNIT, &length);
    record_heading(out, "Mesh");
    record_text(out, "file", found->path);
    if (found->given->command->bit == IN_INFO) {
        record_text(out, "format", info->format);
        record_text(out, "name", info->name);
    }
    record_count(out, "vertices", info->vertices);
    record_count(out, "triangles", info->triangles);
    if (info->beads && out->style == STYLE_PERSON)
        record_count(out, "beads", info->beads);
    record_count(out, "parts", info->parts);
    describe_units(out, unit, has(found->given, OPT_NORMALIZE));
    record_warnings(out, warning_of, found->mesh);
    record_heading(out, "Measures");
    record_number(out, "area", info->area * length * length, "m^2");
    record_number(out, "wetted_area", info->wetted_area * length * length, "m^2");
    record_number(out, "volume", info->volume * length * length * length, "m^3");
    record_point(out, "centroid", info->centroid, length);
    record_number(out, "radius", info->radius * length, "m");
    record_point(out, "lower_corner", info->lower, length);
    record_point(out, "upper_corner", info->upper, length);
    record_heading(out, "Distance from a node to its nearest neighbor");
    record_number(out, "spacing_median", info->spacing_median * length, "m");
    record_number(out, "spacing_min", info->spacing_min * length, "m");
    record_number(out, "spacing_max", info->spacing_max * length, "m");
    record_number(out, "spacing_spread", info->spacing_spread, NULL);
}

/* A person is spared the zeros. */
static size_t tally(record *out, const char *key, size_t count) {
    if (count || out->style != STYLE_PERSON)
        record_count(out, key, count);
    return count;
}

static void describe_reading(record *out, const void *subject) {
    const stokeslet_mesh_info *info = &((const findings *)subject)->info;
    describe_mesh(out, subject);
    record_heading(out, "Repaired");
    tally(out, "triangles_read", info->triangles_read);
    size_t repairs = tally(out, "welded_vertices", info->welded_vertices);
    repairs += tally(out, "unused_vertices", info->unused_vertices);
    repairs += tally(out, "repeated_points", info->repeated_points);
    repairs += tally(out, "t_junctions", info->t_junctions);
    repairs += tally(out, "empty_triangles", info->empty_triangles);
    repairs += tally(out, "doubled_triangles", info->doubled_triangles);
    repairs += tally(out, "flipped_triangles", info->flipped_triangles);
    if (!repairs && out->style == STYLE_PERSON)
        record_text(out, "repairs", "none");
    record_heading(out, "Left as it is, and valid");
    tally(out, "open_edges", info->open_edges);
    tally(out, "holes", info->holes);
    tally(out, "nonmanifold_edges", info->nonmanifold_edges);
    tally(out, "cavities", info->cavities);
    tally(out, "buried_triangles", info->buried_triangles);
    /* Last, so that the columns of release 1.0 keep their places. */
    if (out->style != STYLE_PERSON)
        record_count(out, "beads", info->beads);
    bool curved = stokeslet_mesh_is_curved(((const findings *)subject)->mesh);
    if (curved || out->style != STYLE_PERSON)
        record_flag(out, "curved", curved);
}

static void describe_remeshing(record *out, const void *subject) {
    const stokeslet_mesh_info *info = &((const findings *)subject)->info;
    describe_mesh(out, subject);
    record_heading(out, "Relative change from the source");
    record_number(out, "area_change", info->area_change, NULL);
    record_number(out, "volume_change", info->volume_change, NULL);
}

static int inform(const arguments *given, const char *path) {
    stokeslet_mesh *mesh;
    TRY(read_mesh(given, path, NULL, &mesh));
    int status = smooth_on_request(given, path, &mesh);
    findings found = {.given = given, .path = path, .mesh = mesh};
    if (!status)
        status = inspect(&found);
    if (!status)
        status = print_result(given, describe_reading, &found);
    stokeslet_mesh_free(mesh);
    return status;
}

int run_info(const arguments *given) {
    return for_each_input(given, inform);
}

static int write_mesh(const arguments *given, const stokeslet_mesh *mesh, describe_fn describe) {
    const char *format = text_of(given, OPT_FORMAT);
    if (!format && writes_to_stdout(given))
        format = "stl-text";
    findings found = {.given = given, .mesh = mesh};
    TRY(inspect(&found));
    TRY(end_writing(stokeslet_mesh_write(mesh, begin_writing(given), format)));
    found.path = output_path(given);
    if (given->command->bit == IN_SHAPE && writes_to_stdout(given))
        return EXIT_DONE;
    return print_summary(given, describe, &found);
}

/* Frees the mesh. */
static int deliver(const arguments *given, stokeslet_mesh *mesh, describe_fn describe) {
    stokeslet_mesh *normalized = NULL;
    int status = EXIT_DONE;
    if (has(given, OPT_NORMALIZE))
        status = check(stokeslet_mesh_normalize(mesh, &normalized), NULL);
    if (!status)
        status = write_mesh(given, normalized ? normalized : mesh, describe);
    stokeslet_mesh_free(normalized);
    stokeslet_mesh_free(mesh);
    return status;
}

int run_remesh(const arguments *given) {
    TRY(check_room_for_json(given));
    const char *path = given->operands[0];
    stokeslet_mobility_options defaults;
    stokeslet_mobility_options_defaults(&defaults, sizeof defaults);
    size_t points = defaults.points;
    take_count(given, OPT_POINTS, &points);
    stokeslet_mesh *mesh, *remeshed;
    TRY(read_mesh(given, path, NULL, &mesh));
    int status = check(stokeslet_mesh_remesh(mesh, points, &given->control, &remeshed), path);
    stokeslet_mesh_free(mesh);
    return status ? status : deliver(given, remeshed, describe_remeshing);
}

static void describe_shapes(record *out, const void *subject) {
    (void)subject;
    for (size_t i = 0; stokeslet_shape_name(i); i++)
        if (out->style == STYLE_PERSON)
            fprintf(out->stream, "%s\n    %s\n", stokeslet_shape_name(i),
                    stokeslet_shape_description(i));
        else
            record_text(out, stokeslet_shape_name(i), stokeslet_shape_description(i));
}

static int facet_beads(findings *beads, stokeslet_mesh **mesh) {
    TRY(inspect(beads));
    const double *centers = stokeslet_mesh_vertices(beads->mesh),
                 *radii = stokeslet_mesh_radii(beads->mesh);
    if (!radii)
        return FAIL(beads->path, SPHERES_WANTED);
    double *spheres = calloc(beads->info.beads, 4 * sizeof *spheres);
    if (!spheres)
        return FAIL(beads->path, "out of memory");
    size_t count = 0, facets = 0;
    for (size_t i = 0; i < beads->info.beads; i++)
        if (radii[i] > 0) {
            memcpy(spheres + 4 * count, centers + 3 * i, 3 * sizeof *spheres);
            spheres[4 * count++ + 3] = radii[i];
        }
    take_count(beads->given, OPT_FACETS, &facets);
    stokeslet_status status =
        stokeslet_mesh_from_spheres(spheres, count, facets, &beads->given->control, mesh);
    free(spheres);
    return check(status, beads->path);
}

/* The table is read as if it were named .xyzr, so that a bare fourth column is the radius. */
static int unite_spheres(const arguments *given, stokeslet_mesh **mesh) {
    const char *path = text_of(given, OPT_SPHERES);
    stokeslet_mesh *beads;
    if (read_mesh(given, path, "spheres.xyzr", &beads))
        return FAIL(NULL, SPHERES_WANTED);
    int status = facet_beads(&(findings){.given = given, .path = path, .mesh = beads}, mesh);
    stokeslet_mesh_free(beads);
    return status;
}

static int check_shape_name(const char *name) {
    suggestion found = {.typed = name};
    for (size_t i = 0; stokeslet_shape_name(i); i++) {
        if (!strcmp(name, stokeslet_shape_name(i)))
            return EXIT_DONE;
        suggest(&found, stokeslet_shape_name(i));
    }
    if (found.best)
        return MISUSE("there is no shape \"%s\": did you mean %s?", name, found.best);
    return MISUSE("there is no shape \"%s\": stokeslet shape --list names them", name);
}

static int build_shape(const arguments *given, stokeslet_mesh **mesh) {
    TRY(check_shape_name(given->operands[0]));
    char parameters[4096] = "";
    for (size_t i = 1, used = 0; i < given->operand_count; i++) {
        used += (size_t)snprintf(parameters + used, sizeof parameters - used, "%s%s",
                                 i > 1 ? "," : "", given->operands[i]);
        if (used >= sizeof parameters)
            return MISUSE("the parameters are too long");
    }
    stokeslet_status status = stokeslet_mesh_from_shape(given->operands[0], parameters, mesh);
    if (status == STOKESLET_ERROR_ARGUMENT)
        return MISUSE("%s", stokeslet_error_message());
    return check(status, NULL);
}

int run_shape(const arguments *given) {
    const char *instead = first_given(given, (const option_id[]){OPT_LIST, OPT_SPHERES, OPT_NONE});
    if (instead && given->operand_count)
        return MISUSE("--%s takes the place of a NAME", instead);
    if (!given->operand_count && !has(given, OPT_SPHERES)) {
        if (first_given(given, option_find(OPT_LIST, IN_SHAPE)->conflicts))
            return MISUSE("shape needs a NAME: stokeslet shape --list names them");
        return print_result(given, describe_shapes, NULL);
    }
    TRY(check_room_for_json(given));
    stokeslet_mesh *mesh;
    TRY(has(given, OPT_SPHERES) ? unite_spheres(given, &mesh) : build_shape(given, &mesh));
    return deliver(given, mesh, describe_mesh);
}
