/* From a record to a handle: the checks on a tensor that comes from outside. */
#include "core/matrix.h"
#include "core/memory.h"
#include "mobility/mobility.h"

#include <float.h>
#include <string.h>

/* Of |M_ij - M_ji| / sqrt(M_ii M_jj): what three typed digits may leave, and what is worth a word.
 */
#define TYPED_ASYMMETRY 5e-3
#define SILENT_ASYMMETRY 1e-9

const stokeslet_record stokeslet_blank_record = {
    .origin = {NAN, NAN, NAN},
    .scale = NAN,
    .unit = NAN,
    .viscosity = NAN,
    .volume = NAN,
    .area = NAN,
    .radius = NAN,
    .centroid = {NAN, NAN, NAN},
    .error_estimate = NAN,
    .site = {.pose = {NAN, NAN, NAN, NAN, NAN, NAN, NAN},
             .gap = NAN,
             .normal = {NAN, NAN, NAN},
             .tank_lower = {NAN, NAN, NAN},
             .tank_upper = {NAN, NAN, NAN},
             .tank_volume = NAN},
};

static stokeslet_status check_figure(double figure, bool may_be_zero, const char *name) {
    STOKESLET_REQUIRE(isnan(figure) ||
                          (isfinite(figure) && (may_be_zero ? figure >= 0 : figure > 0)),
                      "the %s is %g: it must be finite and %s", name, figure,
                      may_be_zero ? "not negative" : "positive");
    return STOKESLET_OK;
}

static stokeslet_status check_point(const double point[3], const char *name) {
    STOKESLET_REQUIRE(
        stokeslet_all_finite(point, 3) || (isnan(point[0]) && isnan(point[1]) && isnan(point[2])),
        "the %s is (%g, %g, %g): it must be finite", name, point[0], point[1], point[2]);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mobility_options_in(const stokeslet_mobility_options *theirs,
                                               stokeslet_mobility_options *options) {
    *options = stokeslet_default_mobility_options;
    STOKESLET_TRY(stokeslet_struct_in(options, sizeof *options, theirs, "options"));
    STOKESLET_TRY(check_point(options->origin, "origin"));
    STOKESLET_TRY(check_figure(options->viscosity, false, "viscosity"));
    STOKESLET_TRY(check_figure(options->unit, false, "length unit"));
    STOKESLET_REQUIRE(!options->normalize || isnan(options->unit),
                      "a normalized tensor has no length unit: ask for one or the other");
    return STOKESLET_OK;
}

static stokeslet_status check_figures(const stokeslet_record *record) {
    STOKESLET_TRY(check_point(record->origin, "origin"));
    STOKESLET_TRY(check_point(record->centroid, "centroid"));
    STOKESLET_TRY(check_figure(record->scale, false, "scale"));
    STOKESLET_TRY(check_figure(record->unit, false, "length unit"));
    STOKESLET_TRY(check_figure(record->viscosity, false, "viscosity"));
    STOKESLET_TRY(check_figure(record->volume, true, "volume"));
    STOKESLET_TRY(check_figure(record->area, true, "area"));
    STOKESLET_TRY(check_figure(record->radius, false, "radius"));
    STOKESLET_TRY(check_figure(record->error_estimate, true, "error estimate"));
    const stokeslet_tensor *tensor = &record->tensor;
    STOKESLET_REQUIRE(
        !record->has_strain ||
            (stokeslet_all_finite(tensor->coupling, sizeof tensor->coupling / sizeof(double)) &&
             stokeslet_all_finite(tensor->stresslet, sizeof tensor->stresslet / sizeof(double))),
        "the tensor's coupling to strain is not finite");
    return STOKESLET_OK;
}

static stokeslet_status check_entries(const double m[36]) {
    for (size_t i = 0; i < 36; i++)
        STOKESLET_REQUIRE(isfinite(m[i]), "the tensor is not finite: row %zu, column %zu is %g",
                          i / 6 + 1, i % 6 + 1, m[i]);
    for (size_t i = 0; i < 6; i++)
        if (!(m[7 * i] > 0))
            return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                                  "the tensor is not positive definite: diagonal entry %zu is %g",
                                  i + 1, m[7 * i]);
    return STOKESLET_OK;
}

static stokeslet_status make_symmetric(double m[36], stokeslet_warnings *warnings) {
    double worst = 0;
    for (size_t i = 0; i < 6; i++)
        for (size_t j = i + 1; j < 6; j++) {
            double gap = fabs(m[6 * i + j] - m[6 * j + i]) / sqrt(m[7 * i]) / sqrt(m[7 * j]);
            STOKESLET_REQUIRE(gap <= TYPED_ASYMMETRY,
                              "the tensor is not symmetric: row %zu, column %zu is %g, but row "
                              "%zu, column %zu is %g",
                              i + 1, j + 1, m[6 * i + j], j + 1, i + 1, m[6 * j + i]);
            worst = fmax(worst, gap);
        }
    stokeslet_matrix_symmetrize(6, m);
    if (worst <= SILENT_ASYMMETRY)
        return STOKESLET_OK;
    return stokeslet_warn(
        warnings, "the tensor is symmetric only to %.1g: it was averaged with its transpose",
        worst);
}

static stokeslet_status find_center(stokeslet_mobility *mobility) {
    const stokeslet_tensor *given = &mobility->record.tensor;
    mobility->center = stokeslet_center_of_mobility(given->matrix);
    mobility->central = stokeslet_tensor_shift(given, mobility->center);
    if (!stokeslet_matrix_invert(6, mobility->central.matrix, mobility->central_resistance) ||
        !stokeslet_all_finite(mobility->central_resistance, 36))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the tensor is not positive definite: some load would do no work "
                              "on the fluid, or draw work from it");
    /* The last digit of each entry, magnified by the cancellation on the way to the center. */
    for (size_t i = 0; i < 6; i++)
        mobility->rounding +=
            DBL_EPSILON * given->matrix[7 * i] * mobility->central_resistance[7 * i];
    return STOKESLET_OK;
}

static stokeslet_status adopt(stokeslet_mobility *mobility, const stokeslet_record *given) {
    stokeslet_record *record = &mobility->record;
    *record = *given;
    STOKESLET_TRY(check_figures(record));
    if (isnan(record->scale))
        record->scale = isnan(record->unit) ? 1 : record->unit;
    if (isnan(record->viscosity))
        record->viscosity = 1;
    if (!record->has_strain) {
        memset(record->tensor.coupling, 0, sizeof record->tensor.coupling);
        memset(record->tensor.stresslet, 0, sizeof record->tensor.stresslet);
    }
    STOKESLET_TRY(check_entries(record->tensor.matrix));
    STOKESLET_TRY(make_symmetric(record->tensor.matrix, &mobility->warnings));
    return find_center(mobility);
}

stokeslet_status stokeslet_mobility_from_record(const stokeslet_record *record,
                                                const stokeslet_mobility_options *options,
                                                stokeslet_mobility **mobility) {
    *mobility = NULL;
    stokeslet_mobility_options given;
    STOKESLET_TRY(stokeslet_mobility_options_in(options, &given));
    STOKESLET_SCOPED_BY(stokeslet_mobility_free_at) stokeslet_mobility *made = NULL;
    STOKESLET_NEW(made, 1);
    STOKESLET_TRY(adopt(made, record));
    STOKESLET_TRY(stokeslet_mobility_convert(made, &given, NULL));
    if (given.strain && !record->has_strain)
        STOKESLET_TRY(stokeslet_warn(&made->warnings, "the tensor was saved without its coupling "
                                                      "to strain: solve the mesh again to get it"));
    *mobility = made;
    made = NULL;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mobility_from_matrix(const double matrix[36], double error_estimate,
                                                stokeslet_mobility **mobility) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(mobility);
    *mobility = NULL;
    STOKESLET_REQUIRE_POINTER(matrix);
    stokeslet_record record = stokeslet_blank_record;
    memcpy(record.tensor.matrix, matrix, sizeof record.tensor.matrix);
    record.error_estimate = error_estimate;
    return stokeslet_mobility_from_record(&record, NULL, mobility);
}
