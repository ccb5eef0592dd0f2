#include "extension.h"

#include "message.h"

#include <string.h>
#include <strings.h>

/* Programs choose their reader by these. Any other name, such as .txt or .dat, promises nothing. */
static const struct {
    const char *name, *extensions;
} formats[] = {
    {"a VTK format", VTK_EXTENSIONS},
    {"CSV", ".csv"},
    {"tab-separated text", ".tsv"},
    {"JSON", ".json .jsonl .ndjson"},
    {"YAML", ".yaml .yml"},
    {"XML", ".xml .xdmf .xmf"},
    {"HTML", ".html .htm"},
    {"a NumPy file", ".npy .npz"},
    {"a Python pickle", ".pkl .pickle"},
    {"HDF", ".h5 .hdf5 .hdf .h5md .jld .jld2 .cgns"},
    {"NetCDF", ".nc"},
    {"a MATLAB file", ".mat"},
    {"an R file", ".rds .rdata"},
    {"a spreadsheet", ".xlsx .xls .ods"},
    {"a binary table", ".parquet .feather .arrow .sqlite .zarr"},
    {"a molecular format", ".pdb .cif .gro .dcd .xtc .trr .gsd .lammpstrj"},
    {"a mesh", ".obj .ply .msh .glb .gltf .3mf"},
    {"a picture or a film", ".png .jpg .jpeg .gif .svg .tif .tiff .eps .mp4"},
    {"a document", ".pdf .docx"},
    {"a compressed file", ".gz .bz2 .xz .zst .zip .tar .tgz"},
};

bool has_extension(const char *path, const char *extensions) {
    const char *own = strrchr(path, '.');
    while (own && *extensions) {
        size_t length = strcspn(extensions, " ");
        if (strlen(own) == length && !strncasecmp(own, extensions, length))
            return true;
        extensions += length + (extensions[length] == ' ');
    }
    return false;
}

int check_extension(const char *path, const char *fitting, const char *written) {
    if (has_extension(path, fitting))
        return EXIT_DONE;
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (has_extension(path, formats[i].extensions))
            return MISUSE("%s: %s stands for %s, but %s", path, strrchr(path, '.'), formats[i].name,
                          written);
    return EXIT_DONE;
}
