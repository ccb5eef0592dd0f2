/* VTK's XML formats: .vti, .vtp and .vtu. An array is its length in bytes and then its values,
 * little-endian, in one run of base64. */
#include "io/write/vtk.h"

#include <string.h>

typedef struct base64 {
    stokeslet_output *output;
    uint32_t group; /* of up to three bytes, the first highest */
    size_t held;
} base64;

static void put_group(base64 *encoder) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char text[4] = {'=', '=', '=', '='};
    for (size_t i = 0; i <= encoder->held; i++)
        text[i] = digits[encoder->group >> (18 - 6 * i) & 63];
    stokeslet_output_bytes(encoder->output, text, sizeof text);
    *encoder = (base64){.output = encoder->output};
}

static void put_little_endian(base64 *encoder, uint64_t bits, size_t length) {
    for (size_t i = 0; i < length; i++, bits >>= 8) {
        encoder->group |= (uint32_t)(bits & 255) << (16 - 8 * encoder->held);
        if (++encoder->held == 3)
            put_group(encoder);
    }
}

static base64 open_array(stokeslet_output *output, const char *type, const char *name,
                         size_t components, size_t bytes) {
    stokeslet_output_print(output, "<DataArray type=\"%s\" Name=\"%s\"", type, name);
    if (components > 1)
        stokeslet_output_print(output, " NumberOfComponents=\"%zu\"", components);
    stokeslet_output_print(output, " format=\"binary\">\n");
    base64 encoder = {.output = output};
    put_little_endian(&encoder, bytes, 8);
    return encoder;
}

static void close_array(base64 *encoder) {
    if (encoder->held)
        put_group(encoder);
    stokeslet_output_print(encoder->output, "\n</DataArray>\n");
}

static void put_reals(stokeslet_output *output, const stokeslet_vtk_array *array, size_t rows) {
    size_t count = array->components * rows;
    base64 encoder = open_array(output, "Float64", array->name, array->components, 8 * count);
    for (size_t i = 0; i < count; i++) {
        uint64_t bits;
        memcpy(&bits, array->values + i, sizeof bits);
        put_little_endian(&encoder, bits, 8);
    }
    close_array(&encoder);
}

static void put_arrays(stokeslet_output *output, const stokeslet_vtk_dataset *data) {
    const char *element = data->on_cells ? "CellData" : "PointData";
    const stokeslet_vtk_array *vectors = stokeslet_vtk_active(data, 3),
                              *scalars = stokeslet_vtk_active(data, 1);
    stokeslet_output_print(output, "<%s", element);
    if (vectors)
        stokeslet_output_print(output, " Vectors=\"%s\"", vectors->name);
    if (scalars)
        stokeslet_output_print(output, " Scalars=\"%s\"", scalars->name);
    stokeslet_output_print(output, ">\n");
    for (size_t i = 0; i < data->array_count; i++)
        put_reals(output, &data->arrays[i], stokeslet_vtk_rows(data));
    stokeslet_output_print(output, "</%s>\n", element);
}

/* Cells that one element of the file lists, and their points. */
typedef struct cell_range {
    const char *name;
    size_t first, count, first_point, point_count;
} cell_range;

static void put_connectivity(stokeslet_output *output, const stokeslet_vtk_dataset *data,
                             const cell_range *cells) {
    base64 encoder = open_array(output, "Int64", "connectivity", 1, 8 * cells->point_count);
    for (size_t i = 0; i < cells->point_count; i++)
        put_little_endian(&encoder, cells->first_point + i, 8);
    close_array(&encoder);
    encoder = open_array(output, "Int64", "offsets", 1, 8 * cells->count);
    for (size_t i = 0, end = 0; i < cells->count; i++) {
        end += data->corner_counts[cells->first + i];
        put_little_endian(&encoder, end, 8);
    }
    close_array(&encoder);
}

static void put_triangles(stokeslet_output *output, const stokeslet_vtk_dataset *data) {
    base64 encoder = open_array(output, "Int32", "connectivity", 1, 12 * data->cell_count);
    for (size_t i = 0; i < 3 * data->cell_count; i++)
        put_little_endian(&encoder, data->triangles[i], 4);
    close_array(&encoder);
    encoder = open_array(output, "Int32", "offsets", 1, 4 * data->cell_count);
    for (size_t i = 1; i <= data->cell_count; i++)
        put_little_endian(&encoder, 3 * i, 4);
    close_array(&encoder);
}

static void put_cell_types(stokeslet_output *output, const stokeslet_vtk_dataset *data) {
    base64 encoder = open_array(output, "UInt8", "types", 1, data->cell_count);
    for (size_t i = 0; i < data->cell_count; i++)
        put_little_endian(&encoder, stokeslet_vtk_cell_type(data->corner_counts[i]), 1);
    close_array(&encoder);
}

/* Polydata lists its vertices apart from its polygons. Gives how many ranges there are. */
static size_t split_cells(const stokeslet_vtk_dataset *data, cell_range ranges[2]) {
    if (data->kind == STOKESLET_VTK_UNSTRUCTURED) {
        ranges[0] = (cell_range){"Cells", 0, data->cell_count, 0, data->point_count};
        return 1;
    }
    size_t vertices = 0, count = 0;
    while (!data->triangles && vertices < data->cell_count && data->corner_counts[vertices] == 1)
        vertices++;
    if (vertices)
        ranges[count++] = (cell_range){"Verts", 0, vertices, 0, vertices};
    if (vertices < data->cell_count)
        ranges[count++] = (cell_range){"Polys", vertices, data->cell_count - vertices, vertices,
                                       data->point_count - vertices};
    return count;
}

static void open_cells(stokeslet_output *output, const stokeslet_vtk_dataset *data,
                       const char *type) {
    cell_range ranges[2];
    size_t count = split_cells(data, ranges);
    stokeslet_output_print(output, "<%s>\n<Piece NumberOfPoints=\"%zu\"", type, data->point_count);
    for (size_t i = 0; i < count; i++)
        stokeslet_output_print(output, " NumberOf%s=\"%zu\"", ranges[i].name, ranges[i].count);
    stokeslet_output_print(output, ">\n<Points>\n");
    put_reals(output, &(stokeslet_vtk_array){"Points", 3, data->points}, data->point_count);
    stokeslet_output_print(output, "</Points>\n");
    for (size_t i = 0; i < count; i++) {
        stokeslet_output_print(output, "<%s>\n", ranges[i].name);
        if (data->triangles)
            put_triangles(output, data);
        else
            put_connectivity(output, data, &ranges[i]);
        if (data->kind == STOKESLET_VTK_UNSTRUCTURED)
            put_cell_types(output, data);
        stokeslet_output_print(output, "</%s>\n", ranges[i].name);
    }
}

static void open_image(stokeslet_output *output, const stokeslet_vtk_dataset *data) {
    char extent[80];
    stokeslet_format(extent, sizeof extent, "0 %zu 0 %zu 0 %zu", data->counts[0] - 1,
                     data->counts[1] - 1, data->counts[2] - 1);
    stokeslet_output_print(output,
                           "<ImageData WholeExtent=\"%s\" Origin=\"%.17g %.17g %.17g\" "
                           "Spacing=\"%.17g %.17g %.17g\">\n<Piece Extent=\"%s\">\n",
                           extent, data->origin[0], data->origin[1], data->origin[2],
                           data->spacing[0], data->spacing[1], data->spacing[2], extent);
}

void stokeslet_vtk_put_xml(stokeslet_output *output, const stokeslet_vtk_dataset *data) {
    static const char *const types[] = {[STOKESLET_VTK_IMAGE] = "ImageData",
                                        [STOKESLET_VTK_POLYDATA] = "PolyData",
                                        [STOKESLET_VTK_UNSTRUCTURED] = "UnstructuredGrid"};
    const char *type = types[data->kind];
    stokeslet_output_print(output,
                           "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" "
                           "byte_order=\"LittleEndian\" header_type=\"UInt64\">\n<!-- %s -->\n",
                           type, data->title);
    if (data->kind == STOKESLET_VTK_IMAGE)
        open_image(output, data);
    else
        open_cells(output, data, type);
    put_arrays(output, data);
    stokeslet_output_print(output, "</Piece>\n</%s>\n</VTKFile>\n", type);
}
