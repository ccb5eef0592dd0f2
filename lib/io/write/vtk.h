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
    /* The others: each cell takes the next 3 or 4 points, or else all cells take 1. */
    const double *points;
    const uint8_t *corner_counts;
    bool on_cells; /* the arrays have a row a cell, not a point */
    size_t array_count;
    stokeslet_vtk_array arrays[3]; /* the first vector and the first scalar are the active ones */
} stokeslet_vtk_dataset;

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

/* Of an image or an unstructured grid. */
void stokeslet_vtk_put_legacy(stokeslet_output *output, const stokeslet_vtk_dataset *data);
void stokeslet_vtk_put_xml(stokeslet_output *output, const stokeslet_vtk_dataset *data);

#endif
