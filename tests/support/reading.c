#include "support/reading.h"

#include <stdio.h>

sample edited(const char *text, edit change) {
    return sample_replace(sample_of(text), change.old, change.replacement);
}

sample contents_of(const char *path) {
    sample file = {0};
    FILE *stream = fopen(path, "rb");
    ck_assert_msg(stream, "cannot open %s", path);
    file.length = fread(file.bytes, 1, sizeof file.bytes - 1, stream);
    ck_assert(feof(stream));
    fclose(stream);
    return file;
}

stokeslet_mesh *parsed(sample file) {
    stokeslet_mesh *mesh;
    ASSERT_OK(stokeslet_mesh_parse(file.bytes, file.length, NULL, &mesh));
    return mesh;
}

stokeslet_status parse_as(sample file, const char *name, const char *columns,
                          stokeslet_mesh **mesh) {
    stokeslet_read_options options;
    ASSERT_OK(stokeslet_read_options_defaults(&options, sizeof options));
    options.file_name = name, options.columns = columns;
    return stokeslet_mesh_parse_with(file.bytes, file.length, &options, NULL, mesh);
}

stokeslet_mesh *parsed_as(sample file, const char *name, const char *columns) {
    stokeslet_mesh *mesh;
    ASSERT_OK(parse_as(file, name, columns, &mesh));
    return mesh;
}

stokeslet_mesh_info info_of(const stokeslet_mesh *mesh) {
    stokeslet_mesh_info info = {.size = sizeof info};
    ASSERT_OK(stokeslet_mesh_get_info(mesh, &info));
    return info;
}

void assert_warns(const stokeslet_mesh *mesh, const char *words) {
    const char *warning;
    for (size_t i = 0; (warning = stokeslet_mesh_warning(mesh, i)); i++) {
        ck_assert_msg(words, "unexpected warning: %s", warning);
        if (strstr(warning, words))
            return;
    }
    ck_assert_msg(!words, "no warning says '%s'", words);
}

void assert_reads(sample file, size_t triangles, const char *warning) {
    stokeslet_mesh *mesh = parsed(file);
    stokeslet_mesh_info info = info_of(mesh);
    ck_assert_uint_eq(info.vertices, 4);
    ck_assert_uint_eq(info.triangles, triangles);
    for (int i = 0; i < 4; i++) {
        int matches = 0;
        const double *wanted = sample_vertices[i], *found = stokeslet_mesh_vertices(mesh);
        for (int k = 0; k < 4; k++, found += 3)
            matches += found[0] == wanted[0] && found[1] == wanted[1] && found[2] == wanted[2];
        ck_assert_int_eq(matches, 1);
    }
    if (triangles) {
        ck_assert_double_eq_tol(info.volume, SAMPLE_VOLUME, 1e-12);
        ck_assert_uint_eq(info.flipped_triangles, 0);
    }
    assert_warns(mesh, warning);
    stokeslet_mesh_free(mesh);
}

void assert_particles(stokeslet_mesh *mesh, bool has_radii, const char *warning) {
    ck_assert_uint_eq(info_of(mesh).vertices, 4);
    ck_assert_uint_eq(info_of(mesh).beads, has_radii ? 4 : 0);
    for (int i = 0; i < 12; i++)
        ck_assert_double_eq_tol(stokeslet_mesh_vertices(mesh)[i], sample_vertices[i / 3][i % 3],
                                1e-13);
    if (has_radii)
        ck_assert_mem_eq(stokeslet_mesh_radii(mesh), sample_radii, sizeof sample_radii);
    assert_warns(mesh, warning);
    stokeslet_mesh_free(mesh);
}

void assert_points(particle_file file) {
    assert_particles(parsed_as(sample_filled(file.text), file.name, file.columns), false,
                     file.warning);
}

void assert_beads(particle_file file) {
    assert_particles(parsed_as(sample_filled(file.text), file.name, file.columns), true,
                     file.warning);
}

void assert_refused(sample file, const char *words) {
    stokeslet_mesh *mesh;
    ASSERT_FAILS(stokeslet_mesh_parse(file.bytes, file.length, NULL, &mesh), STOKESLET_ERROR_FORMAT,
                 words);
    ck_assert_ptr_null(mesh);
}
