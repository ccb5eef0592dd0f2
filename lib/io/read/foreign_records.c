/* Text formats of molecules, simulations and bead models, known by their records. */
#include "core/memory.h"
#include "io/number.h"
#include "io/read/cells.h"
#include "io/read/foreign.h"

#define MOST_WORDS 24
#define HEAD_LINES 4
#define PDB_B_FACTOR_END 66 /* the column */
#define MANY_REMARKS 100    /* so many that the atoms may lie beyond the first window */

#define AS_XYZR ", which is not read: write x y z radius for each atom as a .xyzr table"
#define AS_XYZ                                                                                     \
    ", which is not read: convert it to XYZ, as Open Babel or ASE do, or write x y z radius as a " \
    ".xyzr table"
#define KEEP_BEADS ": save the x y z radius of its beads alone, as a .xyzr table"

#define PDB "a PDB file" AS_XYZR
#define MMCIF "an mmCIF or CIF file" AS_XYZR
#define HYDRO "a bead model for HYDRO or GRPY" KEEP_BEADS
#define SOMO "a US-SOMO bead model" KEEP_BEADS

/* A line, and a letter for each of its first words: i for a whole number, r for any other number,
 * w for the rest. */
typedef struct record {
    span line, words[MOST_WORDS];
    char shape[MOST_WORDS + 1];
} record;

typedef struct scan {
    size_t lines;                          /* so far, without blank lines and comments */
    char head[HEAD_LINES][MOST_WORDS + 1]; /* the shapes of the first */
    size_t remarks;
    bool has_cif_block, has_atom_count, has_starred_title;
} scan;

static char shape_of(span word) {
    double value;
    char mark;
    word.end -= word.end[-1] == ',';
    if (stokeslet_number_scan(word.at, word.end, &value, &mark) != word.end)
        return 'w';
    return !mark && stokeslet_is_count(value) ? 'i' : 'r';
}

static record split_record(span line) {
    record made = {.line = line};
    span rest = span_before(line, '!');
    for (size_t i = 0; i < MOST_WORDS; i++) {
        made.words[i] = span_word(&rest);
        if (!span_is_empty(made.words[i]))
            made.shape[i] = shape_of(made.words[i]);
    }
    return made;
}

/* In a pattern, n is any number, and a final * stands for any further words. */
static bool fits(const char *shape, const char *pattern) {
    for (; *pattern && *pattern != '*'; pattern++, shape++)
        if (*shape != *pattern && !(*pattern == 'n' && is_one_of(*shape, "ir")))
            return false;
    return *pattern || !*shape;
}

static size_t count_points(span text) {
    size_t count = 0;
    for (const char *at = text.at + 1; at + 1 < text.end; at++)
        count += *at == '.' && is_digit(at[-1]) && is_digit(at[1]);
    return count;
}

/* PDB, PQR and mmCIF all start an atom with ATOM or HETATM, its serial number and its name. */
static const char *name_atom_record(const record *next) {
    span first = next->words[0];
    bool joined = span_starts(first, "hetatm") && !span_is(first, "hetatm");
    if (!joined && !span_is_among(first, "atom hetatm"))
        return NULL;
    if (*first.at == to_lower(*first.at) || count_points(next->line) < 3 ||
        span_find(next->line, "=") || !fits(next->shape + 2 - joined, "w*") ||
        fits(next->shape + 3 - joined, "rrr*"))
        return NULL;
    if (span_find(next->line, " . ") || span_find(next->line, " ? "))
        return MMCIF;
    span last = next->words[strlen(next->shape) - 1];
    bool is_b_factor =
        span_length(last) > 3 && last.end[-3] == '.' && span_length(next->line) == PDB_B_FACTOR_END;
    if (!is_b_factor && count_points(next->line) == 5 &&
        next->shape[strlen(next->shape) - 1] == 'r')
        return "a PQR file, which like PDB is not read: save the x y z and radius of its atoms as "
               "a .xyzr table";
    return PDB;
}

static const char *name_molecule(const record *next, scan *seen) {
    span first = next->words[0];
    seen->has_cif_block |= span_starts(first, "data_") && fits(next->shape, "w");
    seen->remarks += span_is_among(first, "remark seqres") && fits(next->shape, "wi*");
    if (span_starts(first, "_atom_site") ||
        (seen->has_cif_block && (span_starts(first, "_") || span_is(first, "loop_"))))
        return MMCIF;
    if (seen->remarks >= MANY_REMARKS)
        return PDB;
    if (span_starts(first, "@<tripos>"))
        return "a Tripos MOL2 file" AS_XYZ;
    bool counts = fits(next->shape, "ii*") &&
                  (span_find(next->line, " v2000") || span_find(next->line, " v3000"));
    if (counts || span_is(next->line, "m  end"))
        return "an SDF or MOL file" AS_XYZ;
    return name_atom_record(next);
}

static const char *name_simulation(const record *next, scan *seen) {
    span first = next->words[0];
    seen->has_atom_count |= fits(next->shape, "iw*") && span_is(next->words[1], "atoms");
    seen->has_starred_title |= seen->lines < HEAD_LINES && span_is(next->line, "*");
    if ((fits(next->shape, "nnww*") && span_is(next->words[2], "xlo")) ||
        (seen->has_atom_count && span_is_among(first, "atoms coords masses") &&
         (fits(next->shape, "w") || span_is(next->words[1], "#"))))
        return "a LAMMPS data file, which is not read: write a dump of it, as with 'write_dump all "
               "custom body.dump id xu yu zu', adding 'radius' if the atoms have one";
    if (seen->has_starred_title && fits(next->shape, "iiwwrrr*"))
        return "a CHARMM coordinate file" AS_XYZ;
    if (seen->lines == 0 && span_is(first, "psf") && *first.at == 'P')
        return "a PSF file, which has no coordinates: save the structure as XYZ";
    if (seen->lines >= 5 && seen->lines <= 8 && fits(seen->head[2], "nnn") &&
        (fits(seen->head[0], "n") || fits(seen->head[1], "n")) &&
        span_is_among(first, "direct cartesian selective"))
        return "a VASP POSCAR file" AS_XYZ;
    if (span_is_among(next->line, "primvec primcoord"))
        return "an XSF file" AS_XYZ;
    /* A GROMACS atom starts with the number and the name of its residue, run together. */
    if ((seen->lines == 1 || seen->lines == 2) && fits(seen->head[seen->lines - 1], "i") &&
        is_digit(*first.at) && (fits(next->shape, "wwirrr*") || fits(next->shape, "wwrrr*")))
        return "a GROMACS .gro file" AS_XYZ;
    return NULL;
}

/* Each line of these programs' input has a value, and then its name as a remark. */
static bool has_hydro_keyword(span line) {
    for (span word = span_word(&line); !span_is_empty(word); word = span_word(&line)) {
        word.at += *word.at == '!';
        if (span_is_among(span_before(word, ','), "indmode nsig aer icase"))
            return true;
    }
    return false;
}

static const char *name_bead_model(const record *next, const scan *seen) {
    span first = next->words[0];
    if (span_find(next->line, "unit of length for coordinates"))
        return HYDRO;
    if (fits(next->shape, "n*") && !fits(next->shape, "nn*") && has_hydro_keyword(next->line))
        return "an input file of HYDROPRO or HYDRO++, which only names the structure: write x y z "
               "radius for each of its atoms or beads as a .xyzr table";
    if (span_starts(next->line, "line 1: number of beads"))
        return SOMO;
    if (!seen->lines && fits(next->shape, "inwn") && span_find(next->words[2], ".rmc"))
        return "a US-SOMO model in the BEAMS format: put the radii from its .rmc file beside x y "
               "z, "
               "as a .xyzr table";
    if ((span_is_among(first, "sphere cube") && fits(next->shape, "wnnnn")) ||
        (span_is(first, "cuboid") && fits(next->shape, "wnnnnnn")) ||
        (span_is(first, "voxels") && span_find(next->line, ".fits")) ||
        (span_is(first, "trajectory") && fits(next->shape, "www") &&
         span_find(next->words[1], ".xyz")))
        return "a ZENO model: save the numbers of its SPHERE lines alone as a .xyzr table, or any "
               "other shape as STL";
    return NULL;
}

/* Formats with no word of their own. A caller who names the columns knows better. */
static const char *name_by_shape(const record *next, const scan *seen) {
    const char *first = seen->head[0], *second = seen->head[1];
    if (seen->lines == 2 && (fits(first, "n") || fits(first, "nw*")) &&
        (fits(second, "i") || fits(second, "iw*")) && fits(next->shape, "nnnn"))
        return HYDRO;
    if (seen->lines == 1 && fits(first, "ir") && fits(next->shape, "nnnnniw*"))
        return SOMO;
    /* Tinker lists each atom's bonds, so rows differ in length. A box may come before them. */
    if (seen->lines >= 2 && fits(first, "i*") && !fits(first, "iwnnn*") &&
        fits(next->shape, "iwrrri*") &&
        (fits(second, "rrrrrr") || (fits(second, "iwrrri*") && !fits(next->shape, second))))
        return "a Tinker XYZ file" AS_XYZ;
    return NULL;
}

/* A header that names x, y and z above rows as wide makes a table, whatever is in the rows. */
static stokeslet_status weigh_header(span line, size_t index, size_t *width, bool *is_table) {
    STOKESLET_SCOPED_BY(stokeslet_row_release) stokeslet_cells row = {0};
    if (index == 1 && *width) {
        STOKESLET_TRY(stokeslet_cells_guess(&row, line));
        *is_table = row.width == *width && row.numbers >= 3;
    } else if (index == 0) {
        stokeslet_layout header;
        STOKESLET_TRY(stokeslet_cells_header(&row, line, &header));
        *width = header.has_axes ? header.width : 0;
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_refuse_foreign_records(stokeslet_text *text,
                                                  const stokeslet_hints *hints) {
    scan seen = {0};
    bool is_table = false;
    for (size_t index = 0, header_width = 0;; index++) {
        STOKESLET_TRY(stokeslet_text_next(text));
        STOKESLET_TRY(weigh_header(text->line, index, &header_width, &is_table));
        if (text->done || is_table)
            return STOKESLET_OK;
        if (is_one_of(*text->line.at, "#%!"))
            continue;
        record next = split_record(text->line);
        const char *found = name_molecule(&next, &seen);
        found = found ? found : name_simulation(&next, &seen);
        found = found ? found : name_bead_model(&next, &seen);
        if (!found && !hints->columns.width && hints->extension != STOKESLET_EXTENSION_VERTEX)
            found = name_by_shape(&next, &seen);
        if (found)
            return stokeslet_refuse_as(found);
        if (seen.lines < HEAD_LINES)
            memcpy(seen.head[seen.lines], next.shape, sizeof next.shape);
        seen.lines++;
    }
}
