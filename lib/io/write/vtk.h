/* A VTK dataset, and its two encodings. Both are binary, since readers of text stop at a NaN. */
#ifndef STOKESLET_IO_WRITE_VTK_H
#define STOKESLET_IO_WRITE_VTK_H

#include "io/write/output.h"

typedef enum stokeslet_vtk_kind {
    STOKESLET_VTK_IMAGE,
    STOKESLET_VTK_POLYDATA,
    STOKESLET_VTK_UNSTRUCTURED
} stokeslet_vtk_kind;

typedef struct stokeslet_vtk_array {
    const char *name;
    size_t components; /* 1 or 3 */
    const double *values;
} stokeslet_vtk_array;

typedef struct stokeslet_vtk_dataset {
    stokeslet_vtk_kind kind;
    const char *title;
    size_t point_count, cell_count;
    /* An image, in which x runs fastest. */
    size_t counts[3];
    double origin[3], spacing[3];
    /* The others: each cell takes the next 1, 3 or 4 points, and those that take 1 come first. */
    const double *points;
    const uint8_t *corner_counts;
    /* In XML polydata, in place of those counts: three points for each cell, which cells share. */
    const uint32_t *triangles;
    bool on_cells; /* the arrays have a row a cell, not a point */
    size_t array_count;
    stokeslet_vtk_array arrays[4]; /* the first vector and the first scalar are the active ones */
} stokeslet_vtk_dataset;

static inline void stokeslet_vtk_add(stokeslet_vtk_dataset *data, const char *name,
                                     size_t components, const double *values) {
    data->arrays[data->array_count++] = (stokeslet_vtk_array){name, components, values};
}

/* VTK_VERTEX, VTK_TRIANGLE or VTK_QUAD. */
static inline uint8_t stokeslet_vtk_cell_type(size_t corners) {
    return corners == 1 ? 1 : corners == 3 ? 5 : 9;
}

static inline size_t stokeslet_vtk_rows(const stokeslet_vtk_dataset *data) {
    return data->on_cells ? data->cell_count : data->point_count;
}

/* The first array of that many components, or NULL. */
static inline const stokeslet_vtk_array *stokeslet_vtk_active(const stokeslet_vtk_dataset *data,
                                                              size_t components) {
    for (size_t i = 0; i < data->array_count; i++)
        if (data->arrays[i].components == components)
            return &data->arrays[i];
    return NULL;
}

/* extensions are separated by spaces, and have no dot. */
bool stokeslet_vtk_is_named(const char *path, const char *extensions);

/* Any name that VTK does not reserve for another format gets the legacy one. */
bool stokeslet_vtk_is_legacy(const char *path);

/* Writes the dataset in the format of that path, and commits the file. */
stokeslet_status stokeslet_vtk_commit(stokeslet_output *output, const char *path,
                                      const stokeslet_vtk_dataset *data);

/* Of an image or an unstructured grid. */
void stokeslet_vtk_put_legacy(stokeslet_output *output, const stokeslet_vtk_dataset *data);
void stokeslet_vtk_put_xml(stokeslet_output *output, const stokeslet_vtk_dataset *data);

#endif
