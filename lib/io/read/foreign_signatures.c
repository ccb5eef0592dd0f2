/* Formats that a fixed signature gives away. */
#include "io/read/foreign.h"

#define EXPORT ": export the body as STL, OBJ, PLY or OFF"
#define UNPACK ": unpack it first"
#define CONTOUR                                                                                    \
    ", which holds voxels: extract the body's surface, as 3D Slicer, ChimeraX or scikit-image's "  \
    "marching_cubes do, and save that as STL"
#define FRAME ": save one frame as an XYZ file, as VMD, OVITO or MDAnalysis do"

#define TIFF "a TIFF image" CONTOUR
#define BIG_TIFF "a BigTIFF image" CONTOUR
#define NIFTI "a NIfTI image" CONTOUR
#define GMSH "a Gmsh mesh: export its surface as STL, as with 'gmsh FILE -save -o body.stl'"

typedef struct signature {
    size_t offset;
    const char *bytes;
    size_t length;
    const char *description;
} signature;

#define AT(offset, bytes) offset, bytes, sizeof(bytes) - 1

static const signature signatures[] = {
    {AT(0, "PK\3\4"),
     "a zip archive, such as a 3MF file or a spreadsheet: export it as STL or CSV"},
    {AT(0, "\x1f\x8b"), "compressed with gzip: unpack it first, as with 'gunzip -k FILE'"},
    {AT(0, "BZh"), "compressed with bzip2" UNPACK},
    {AT(0, "\3757zXZ"), "compressed with xz" UNPACK},
    {AT(0, "\x28\xb5\x2f\xfd"), "compressed with zstd" UNPACK},
    {AT(0, "7z\xbc\xaf"), "a 7-Zip archive" UNPACK},
    {AT(0, "Rar!"), "a RAR archive" UNPACK},
    {AT(0, "\x89PNG"), "a PNG image"},
    {AT(0, "\xff\xd8\xff"), "a JPEG image"},
    {AT(0, "II*\0"), TIFF},
    {AT(0, "MM\0*"), TIFF},
    {AT(0, "II+\0"), BIG_TIFF},
    {AT(0, "MM\0+"), BIG_TIFF},
    {AT(0, "NRRD000"), "an NRRD image" CONTOUR},
    {AT(344, "n+1\0"), NIFTI},
    {AT(344, "ni1\0"), NIFTI},
    {AT(4, "n+2\0"), NIFTI},
    {AT(4, "ni2\0"), NIFTI},
    {AT(128, "DICM\2\0"), "a DICOM image" CONTOUR},
    {AT(0, "SIMPLE  ="), "a FITS image" CONTOUR},
    {AT(0, "ObjectType = Image"), "a MetaImage" CONTOUR},
    {AT(0, "\x54\0\0\0CORD"), "a DCD trajectory" FRAME},
    {AT(0, "\0\0\x07\xcb"), "a GROMACS XTC trajectory" FRAME},
    {AT(0, "\0\0\x07\xc9"), "a GROMACS TRR trajectory" FRAME},
    {AT(0, "\x89HDF"), "an HDF5 file" EXPORT},
    {AT(0, "\x93NUMPY"), "a NumPy array: save it with numpy.savetxt"},
    {AT(0, "\xd0\xcf\x11\xe0"),
     "a CAD program's or spreadsheet's own file: export it as STL or CSV"},
    {AT(0, "glTF"), "a glTF scene" EXPORT},
    {AT(0, "Kaydara FBX"), "an FBX scene" EXPORT},
    {AT(0, "BLENDER-"), "a Blender scene" EXPORT},
    {AT(0, "%PDF"), "a PDF document"},
    {AT(0, "# vtk DataFile"), "a VTK file" EXPORT},
    {AT(0, "$MeshFormat"), GMSH},
};

static const struct {
    const char *start, *description; /* start is in lower case */
} first_lines[] = {
    {"<!doctype html", "a web page, not a mesh: download the raw file"},
    {"<html", "a web page, not a mesh: download the raw file"},
    {"<", "a web page or XML, such as AMF, COLLADA, VTK or the model of a 3MF file" EXPORT},
    {"version https://git-lfs", "a Git LFS pointer, not a mesh: fetch it with 'git lfs pull'"},
    {"iso-10303", "a STEP model: export it as STL from a CAD program, or from FreeCAD or Gmsh"},
    {"#vrml", "a VRML scene" EXPORT},
    {"$meshformat", GMSH},
    {"$comments", GMSH},
    {"$nod", GMSH},
    {"{\"", "JSON, not a mesh or rows of numbers"},
    {"{\\rtf", "rich text: save it as plain text"},
};

static bool has_signature(const stokeslet_input *input, signature kind) {
    return stokeslet_input_available(input) >= kind.offset + kind.length &&
           !memcmp(input->at + kind.offset, kind.bytes, kind.length);
}

/* Word 4 is a small code for the type of the voxels. Word 53 is "MAP ", except in old files; their
 * words 17 to 19 still give the order of the axes. */
static bool is_mrc(const stokeslet_input *input, bool big_endian) {
    enum { HEADER = 1024, MODE = 12, AXES = 64, LAST_MODE = 101 };
    stokeslet_encoding word = {4, big_endian};
    if (stokeslet_input_available(input) < MODE + word.unit ||
        stokeslet_load_unit(input->at + MODE, word) > LAST_MODE)
        return false;
    unsigned axes = 0;
    for (size_t i = 0; i < 3 && stokeslet_input_available(input) >= HEADER; i++) {
        uint64_t axis = stokeslet_load_unit(input->at + AXES + i * word.unit, word);
        axes |= axis <= 3 ? 1u << axis : 0;
    }
    return axes == 0xe || has_signature(input, (signature){AT(208, "MAP "), NULL});
}

stokeslet_status stokeslet_refuse_foreign_bytes(const stokeslet_input *input) {
    if (has_signature(input, signatures[0]) && span_find((span){input->at, input->end}, ".model"))
        return stokeslet_refuse_as("a 3MF file: export it as STL from a slicer or a CAD program");
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++)
        if (has_signature(input, signatures[i]))
            return stokeslet_refuse_as(signatures[i].description);
    if (is_mrc(input, false) || is_mrc(input, true))
        return stokeslet_refuse_as("an MRC or CCP4 map" CONTOUR);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_refuse_foreign_line(span line) {
    for (size_t i = 0; i < sizeof first_lines / sizeof *first_lines; i++)
        if (span_starts(line, first_lines[i].start))
            return stokeslet_refuse_as(first_lines[i].description);
    return STOKESLET_OK;
}
