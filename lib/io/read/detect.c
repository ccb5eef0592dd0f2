#include "io/read/detect.h"

#include "core/memory.h"
#include "io/read/formats.h"
#include "io/read/listing.h"

#define SAMPLED_BYTES 2048
#define LONGEST_TYPED_TENSOR 16384
#define MOST_STRAY_BYTES 2

#define EXPORT ": export the body as STL, OBJ, PLY or OFF"
#define UNPACK ": unpack it first"

typedef struct signature {
    const char *start, *description;
} signature;

static const signature binary_kinds[] = {
    {"PK\3\4", "a zip archive, such as a 3MF file or a spreadsheet: export it as STL or CSV"},
    {"\x1f\x8b", "compressed with gzip" UNPACK},
    {"BZh", "compressed with bzip2" UNPACK},
    {"\xfd"
     "7zXZ",
     "compressed with xz" UNPACK},
    {"\x28\xb5\x2f\xfd", "compressed with zstd" UNPACK},
    {"7z\xbc\xaf", "a 7-Zip archive" UNPACK},
    {"Rar!", "a RAR archive" UNPACK},
    {"\x89PNG", "a PNG image"},
    {"\xff\xd8\xff", "a JPEG image"},
    {"\x89HDF", "an HDF5 file" EXPORT},
    {"\x93NUMPY", "a NumPy array: save it with numpy.savetxt"},
    {"\xd0\xcf\x11\xe0", "a CAD program's or spreadsheet's own file: export it as STL or CSV"},
    {"glTF", "a glTF scene" EXPORT},
    {"Kaydara FBX", "an FBX scene" EXPORT},
    {"BLENDER-", "a Blender scene" EXPORT},
    {"%PDF", "a PDF document"},
    {"# vtk DataFile", "a VTK file" EXPORT},
};

/* In lower case. */
static const signature text_kinds[] = {
    {"<!doctype html", "a web page, not a mesh: download the raw file"},
    {"<html", "a web page, not a mesh: download the raw file"},
    {"<", "a web page or XML, such as AMF, COLLADA or VTK" EXPORT},
    {"version https://git-lfs", "a Git LFS pointer, not a mesh: fetch it with 'git lfs pull'"},
    {"iso-10303", "a STEP model" EXPORT},
    {"#vrml", "a VRML scene" EXPORT},
    {"$meshformat", "a Gmsh mesh" EXPORT},
    {"{\"", "JSON, not a mesh or rows of numbers"},
    {"{\\rtf", "rich text: save it as plain text"},
};

static stokeslet_status refuse(const signature *kind) {
    return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "this is %s", kind->description);
}

static stokeslet_status refuse_foreign_bytes(const stokeslet_input *input) {
    for (size_t i = 0; i < sizeof binary_kinds / sizeof *binary_kinds; i++) {
        size_t length = strlen(binary_kinds[i].start);
        if (stokeslet_input_available(input) >= length &&
            !memcmp(input->at, binary_kinds[i].start, length))
            return refuse(&binary_kinds[i]);
    }
    return STOKESLET_OK;
}

static stokeslet_status refuse_foreign_text(span line) {
    for (size_t i = 0; i < sizeof text_kinds / sizeof *text_kinds; i++)
        if (span_starts(line, text_kinds[i].start))
            return refuse(&text_kinds[i]);
    return STOKESLET_OK;
}

static bool has_length_of_binary_stl(const stokeslet_input *input) {
    if (stokeslet_input_available(input) < STOKESLET_STL_HEADER)
        return false;
    uint64_t count =
        stokeslet_load_unit(input->at + STOKESLET_STL_NAME, (stokeslet_encoding){.unit = 4});
    return input->length == STOKESLET_STL_HEADER + STOKESLET_STL_RECORD * count;
}

/* A text may have a stray control character or a name padded with zeros, and may itself be padded
 * with them. The count of a binary STL alone has more signs than that, or else its facets do. */
static bool is_binary(const stokeslet_input *input, stokeslet_encoding encoding) {
    size_t length = stokeslet_input_available(input), unit = encoding.unit, signs = 0;
    size_t start = length < STOKESLET_STL_HEADER ? 0 : STOKESLET_STL_NAME;
    size_t end = (length < SAMPLED_BYTES ? length : SAMPLED_BYTES) / unit * unit;
    while (end && !stokeslet_load_unit(input->at + end - unit, encoding))
        end -= unit;
    if (!end)
        return true;
    if (start && end > start && end < STOKESLET_STL_HEADER) /* zeros of a count are no padding */
        end = STOKESLET_STL_HEADER;
    for (size_t i = start; i < end; i += unit) {
        uint64_t character = stokeslet_load_unit(input->at + i, encoding);
        signs += stokeslet_is_binary(character) || character == 0xff;
    }
    return signs * unit > MOST_STRAY_BYTES;
}

/* Returns whether the line settles the kind; otherwise it may still make one the likeliest. */
static bool weigh_line(span line, stokeslet_kind *kind) {
    span rest = line, word = span_word(&rest), second = span_word(&rest);
    if (span_starts(line, STOKESLET_TENSOR_MARK))
        *kind = STOKESLET_KIND_TENSOR;
    else if (stokeslet_off_keyword(line))
        *kind = STOKESLET_KIND_OFF;
    else if (span_is(word, "endsolid") || (span_is(word, "outer") && span_is(second, "loop")) ||
             (span_is(word, "facet") && span_is(second, "normal")))
        *kind = STOKESLET_KIND_TEXT_STL;
    else if (span_is_among(word, "v f") && (span_starts_like_a_number(second) || *word.at == 'v'))
        *kind = STOKESLET_KIND_OBJ;
    else if (span_starts_like_a_number(word))
        *kind = STOKESLET_KIND_ROWS;
    else {
        if (span_is(word, "solid"))
            *kind = STOKESLET_KIND_TEXT_STL;
        return false;
    }
    return true;
}

static stokeslet_status detect_text(stokeslet_input head, stokeslet_kind *kind) {
    STOKESLET_SCOPED_BY(stokeslet_text_release) stokeslet_text text = stokeslet_text_start(&head);
    bool binary = is_binary(&head, text.encoding);
    STOKESLET_TRY(stokeslet_text_next(&text));
    *kind = binary ? STOKESLET_KIND_BINARY_STL : STOKESLET_KIND_ROWS;
    if (span_is(text.line, "ply"))
        *kind = STOKESLET_KIND_PLY;
    else if (binary && stokeslet_off_keyword(text.line))
        *kind = STOKESLET_KIND_OFF;
    if (*kind != STOKESLET_KIND_ROWS)
        return STOKESLET_OK;
    STOKESLET_TRY(refuse_foreign_text(text.line));
    while (!text.done && !weigh_line(text.line, kind))
        STOKESLET_TRY(stokeslet_text_next(&text));
    return STOKESLET_OK;
}

/* A row or a column too many or too few is a mistake in a tensor, which must not pass for a
 * few points with normals. */
static stokeslet_status detect_typed_tensor(stokeslet_input head, stokeslet_kind *kind) {
    STOKESLET_SCOPED_BY(stokeslet_text_release) stokeslet_text text = stokeslet_text_start(&head);
    STOKESLET_SCOPED_BY(stokeslet_listing_release) stokeslet_listing listing = {0};
    stokeslet_status status = stokeslet_listing_read(&text, &listing);
    if (status < 0) /* the reader of points will meet the same fault, or take a count line */
        return status == STOKESLET_ERROR_FORMAT ? STOKESLET_OK : status;
    size_t axes[3], columns = stokeslet_listing_numeric(&listing, 6, NULL, 0);
    bool named = stokeslet_listing_find_axes(&listing, axes) &&
                 span_is(span_of(listing.columns[axes[0]].name), "x");
    if (columns >= 5 && columns <= 7 && listing.rows <= 7 && !named)
        *kind = STOKESLET_KIND_TENSOR;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_detect(const stokeslet_input *input, stokeslet_kind *kind) {
    *kind = STOKESLET_KIND_BINARY_STL;
    if (!stokeslet_input_available(input))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT, "the file is empty");
    if (has_length_of_binary_stl(input))
        return STOKESLET_OK;
    STOKESLET_TRY(refuse_foreign_bytes(input));
    stokeslet_input head = {
        .at = input->at, .end = input->end, .finished = true, .run = input->run};
    STOKESLET_TRY(detect_text(head, kind));
    if (*kind == STOKESLET_KIND_ROWS && input->length <= LONGEST_TYPED_TENSOR)
        return detect_typed_tensor(head, kind);
    return STOKESLET_OK;
}
