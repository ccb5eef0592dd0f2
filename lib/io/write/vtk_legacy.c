/* VTK's legacy format, which is big-endian. */
#include "io/write/vtk.h"

#include <string.h>

static void put_big_endian(stokeslet_output *output, uint64_t bits, size_t length) {
    unsigned char bytes[8];
    for (size_t i = 0; i < length; i++)
        bytes[i] = (unsigned char)(bits >> 8 * (length - 1 - i));
    stokeslet_output_bytes(output, bytes, length);
}

static void put_integer(stokeslet_output *output, size_t integer) {
    put_big_endian(output, integer, 4);
}

static void put_reals(stokeslet_output *output, const double *reals, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, reals + i, sizeof bits);
        put_big_endian(output, bits, 8);
    }
    stokeslet_output_print(output, "\n");
}

static void put_triple(stokeslet_output *output, const char *name, const double values[3]) {
    stokeslet_output_print(output, "%s %.17g %.17g %.17g\n", name, values[0], values[1], values[2]);
}

static void put_image(stokeslet_output *output, const stokeslet_vtk_dataset *data) {
    stokeslet_output_print(output, "DATASET STRUCTURED_POINTS\nDIMENSIONS %zu %zu %zu\n",
                           data->counts[0], data->counts[1], data->counts[2]);
    put_triple(output, "ORIGIN", data->origin);
    put_triple(output, "SPACING", data->spacing);
}

static void put_cells(stokeslet_output *output, const stokeslet_vtk_dataset *data) {
    size_t count = data->cell_count;
    stokeslet_output_print(output, "DATASET UNSTRUCTURED_GRID\nPOINTS %zu double\n",
                           data->point_count);
    put_reals(output, data->points, 3 * data->point_count);
    stokeslet_output_print(output, "CELLS %zu %zu\n", count, count + data->point_count);
    for (size_t i = 0, next = 0; i < count; i++) {
        put_integer(output, data->corner_counts[i]);
        for (size_t k = 0; k < data->corner_counts[i]; k++)
            put_integer(output, next++);
    }
    stokeslet_output_print(output, "\nCELL_TYPES %zu\n", count);
    for (size_t i = 0; i < count; i++)
        put_integer(output, stokeslet_vtk_cell_type(data->corner_counts[i]));
    stokeslet_output_print(output, "\n");
}

/* By default VTK's reader skips all VECTORS and SCALARS but the first, and reads every FIELD. */
static void put_array(stokeslet_output *output, const stokeslet_vtk_dataset *data,
                      const stokeslet_vtk_array *array) {
    size_t rows = stokeslet_vtk_rows(data);
    if (array != stokeslet_vtk_active(data, array->components))
        stokeslet_output_print(output, "FIELD FieldData 1\n%s %zu %zu double\n", array->name,
                               array->components, rows);
    else if (array->components == 3)
        stokeslet_output_print(output, "VECTORS %s double\n", array->name);
    else
        stokeslet_output_print(output, "SCALARS %s double 1\nLOOKUP_TABLE default\n", array->name);
    put_reals(output, array->values, array->components * rows);
}

void stokeslet_vtk_put_legacy(stokeslet_output *output, const stokeslet_vtk_dataset *data) {
    stokeslet_output_print(output, "# vtk DataFile Version 3.0\n%s\nBINARY\n", data->title);
    if (data->kind == STOKESLET_VTK_IMAGE)
        put_image(output, data);
    else
        put_cells(output, data);
    stokeslet_output_print(output, "%s_DATA %zu\n", data->on_cells ? "CELL" : "POINT",
                           stokeslet_vtk_rows(data));
    for (size_t i = 0; i < data->array_count; i++)
        put_array(output, data, &data->arrays[i]);
}
