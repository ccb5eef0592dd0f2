#include "core/memory.h"
#include "core/vector.h"
#include "io/span.h"
#include "io/write/output.h"
#include "mesh/beads.h"

#define STL_NAME_BYTES 80

/* The most that rounding to float32 may move a vertex, as shares of these two lengths. */
#define SHARE_OF_RADIUS 1e-5
#define SHARE_OF_MEAN_EDGE 1e-2

static void put(stokeslet_output *output, const char *text) {
    stokeslet_output_bytes(output, text, strlen(text));
}

static void put_point(stokeslet_output *output, vec3 point) {
    stokeslet_output_number(output, point.x);
    put(output, " ");
    stokeslet_output_number(output, point.y);
    put(output, " ");
    stokeslet_output_number(output, point.z);
}

static void put_line(stokeslet_output *output, const char *start, vec3 point) {
    put(output, start);
    put_point(output, point);
    put(output, "\n");
}

static void put_little_endian(stokeslet_output *output, uint64_t value, size_t length) {
    uint8_t bytes[sizeof value];
    for (size_t i = 0; i < sizeof value; i++)
        bytes[i] = (uint8_t)(value >> 8 * i);
    stokeslet_output_bytes(output, bytes, length);
}

static void put_floats(stokeslet_output *output, vec3 point) {
    float values[3] = {(float)point.x, (float)point.y, (float)point.z};
    uint32_t bits[3];
    memcpy(bits, values, sizeof bits);
    for (int i = 0; i < 3; i++)
        put_little_endian(output, bits[i], sizeof *bits);
}

static vec3 vertex(const stokeslet_mesh *mesh, size_t index) {
    return vec3_load(mesh->vertices + 3 * index);
}

static vec3 corner(const stokeslet_mesh *mesh, size_t triangle, size_t which) {
    return vertex(mesh, mesh->triangles[3 * triangle + which]);
}

static vec3 normal(const stokeslet_mesh *mesh, size_t triangle) {
    return vec3_unit(vec3_area_normal(corner(mesh, triangle, 0), corner(mesh, triangle, 1),
                                      corner(mesh, triangle, 2)));
}

static void write_binary_stl(const stokeslet_mesh *mesh, stokeslet_output *output) {
    const char header[STL_NAME_BYTES] = "binary STL from libstokeslet";
    stokeslet_output_bytes(output, header, sizeof header);
    put_little_endian(output, mesh->info.triangles, 4);
    for (size_t i = 0; i < mesh->info.triangles; i++) {
        put_floats(output, normal(mesh, i));
        for (size_t k = 0; k < 3; k++)
            put_floats(output, corner(mesh, i, k));
        put_little_endian(output, 0, 2);
    }
}

/* As one word, which no reader can take for a statement or a comment. */
static void put_name(stokeslet_output *output, const char *start, const char *name) {
    put(output, start);
    for (; *name; name++)
        stokeslet_output_bytes(output, (uint8_t)*name <= ' ' || *name == '#' ? "_" : name, 1);
    put(output, "\n");
}

static void write_text_stl(const stokeslet_mesh *mesh, stokeslet_output *output) {
    put_name(output, "solid ", mesh->name);
    for (size_t i = 0; i < mesh->info.triangles; i++) {
        put_line(output, "facet normal ", normal(mesh, i));
        put(output, "  outer loop\n");
        for (size_t k = 0; k < 3; k++)
            put_line(output, "    vertex ", corner(mesh, i, k));
        put(output, "  endloop\nendfacet\n");
    }
    put_name(output, "endsolid ", mesh->name);
}

static void write_obj(const stokeslet_mesh *mesh, stokeslet_output *output) {
    if (mesh->name[0])
        put_name(output, "o ", mesh->name);
    for (size_t i = 0; i < mesh->info.vertices; i++)
        put_line(output, "v ", vertex(mesh, i));
    for (size_t i = 0; i < mesh->info.triangles; i++) {
        const uint32_t *at = mesh->triangles + 3 * i;
        put_line(output, "f ", (vec3){at[0] + 1.0, at[1] + 1.0, at[2] + 1.0});
    }
}

static void write_ply(const stokeslet_mesh *mesh, stokeslet_output *output) {
    stokeslet_output_print(output,
                           "ply\nformat binary_little_endian 1.0\nelement vertex %zu\n"
                           "property double x\nproperty double y\nproperty double z\n"
                           "element face %zu\nproperty list uchar int vertex_indices\nend_header\n",
                           mesh->info.vertices, mesh->info.triangles);
    for (size_t i = 0; i < 3 * mesh->info.vertices; i++) {
        uint64_t bits;
        memcpy(&bits, &mesh->vertices[i], sizeof bits);
        put_little_endian(output, bits, sizeof bits);
    }
    for (size_t i = 0; i < mesh->info.triangles; i++) {
        put_little_endian(output, 3, 1);
        for (size_t k = 0; k < 3; k++)
            put_little_endian(output, mesh->triangles[3 * i + k], 4);
    }
}

static void write_points(const stokeslet_mesh *mesh, stokeslet_output *output) {
    if (mesh->radii)
        put(output, "# x y z r\n");
    for (size_t i = 0; i < mesh->info.vertices; i++) {
        put_point(output, vertex(mesh, i));
        if (mesh->radii) {
            put(output, " ");
            stokeslet_output_number(output, mesh->radii[i]);
        }
        put(output, "\n");
    }
}

static bool survives_single_precision(const stokeslet_mesh *mesh) {
    double moved = 0, edges = 0;
    for (size_t i = 0; i < 3 * mesh->info.vertices; i++)
        moved = fmax(moved, fabs((float)mesh->vertices[i] - mesh->vertices[i]));
    for (size_t i = 0; i < mesh->info.triangles; i++)
        edges += vec3_distance(corner(mesh, i, 0), corner(mesh, i, 1));
    return moved <= SHARE_OF_RADIUS * mesh->info.radius &&
           moved <= SHARE_OF_MEAN_EDGE * edges / (double)mesh->info.triangles;
}

typedef void (*writer)(const stokeslet_mesh *mesh, stokeslet_output *output);

static writer find_writer(span name) {
    static const struct {
        const char *name;
        writer write;
    } writers[] = {{"stl", write_binary_stl}, {"stl-text", write_text_stl}, {"obj", write_obj},
                   {"ply", write_ply},        {"xyz", write_points},        {"xyzr", write_points}};
    for (size_t i = 0; i < sizeof writers / sizeof *writers; i++)
        if (span_is(name, writers[i].name))
            return writers[i].write;
    return NULL;
}

static stokeslet_status choose_writer(const stokeslet_mesh *mesh, const char *path,
                                      const char *format, writer *write) {
    const char *dot = strrchr(path, '.');
    span name = span_of(format ? format : dot ? dot + 1 : "");
    *write = find_writer(name);
    STOKESLET_REQUIRE(*write || !format, "the format '%s' is not stl, stl-text, obj, ply or xyz",
                      format);
    STOKESLET_REQUIRE(*write, "'%s' does not end in .stl, .obj, .ply or .xyz: name the format",
                      path);
    STOKESLET_REQUIRE(mesh->radii || !span_is(name, "xyzr"),
                      "only beads have radii to write as xyzr");
    return STOKESLET_OK;
}

/* Binary STL gives way to text where it would distort the body, unless it was asked for by name. */
static stokeslet_status suit_writer(const stokeslet_mesh *mesh, const char *format, writer *write) {
    STOKESLET_REQUIRE(mesh->info.triangles ||
                          (*write != write_binary_stl && *write != write_text_stl),
                      "a point list has no facets to write as STL: use xyz, ply or obj");
    if (*write != write_binary_stl || survives_single_precision(mesh))
        return STOKESLET_OK;
    STOKESLET_REQUIRE(!format, "the single precision of binary STL would distort a body of this "
                               "size and position: use stl-text, obj or ply");
    *write = write_text_stl;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mesh_write(const stokeslet_mesh *mesh, const char *path,
                                      const char *format) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mesh);
    STOKESLET_REQUIRE_POINTER(path);
    writer write;
    STOKESLET_TRY(choose_writer(mesh, path, format, &write));
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *facets = NULL;
    if (mesh->radii && write != write_points) {
        stokeslet_run run;
        STOKESLET_TRY(stokeslet_run_start(&run, NULL));
        STOKESLET_TRY(stokeslet_beads_as_facets(mesh, &run, &facets));
        mesh = facets;
    }
    STOKESLET_TRY(suit_writer(mesh, format, &write));
    STOKESLET_SCOPED_BY(stokeslet_output_free_at) stokeslet_output *output = NULL;
    STOKESLET_TRY(stokeslet_output_open(path, &output));
    write(mesh, output);
    return stokeslet_output_commit(output);
}
