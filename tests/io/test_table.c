#include "support/reading.h"

#include <math.h>

static stokeslet_table *table_of(const char *text) {
    stokeslet_table *table;
    ASSERT_OK(stokeslet_table_read(scratch_file("table", text, strlen(text)), &table));
    return table;
}

static void assert_holds(stokeslet_table *table, size_t rows, size_t columns, const double *values,
                         const char *const *names) {
    ck_assert_uint_eq(stokeslet_table_rows(table), rows);
    ck_assert_uint_eq(stokeslet_table_columns(table), columns);
    for (size_t i = 0; i < rows * columns; i++) {
        double found = stokeslet_table_values(table)[i];
        ck_assert_msg(found == values[i] || (isnan(found) && isnan(values[i])), "cell %zu is %g", i,
                      found);
    }
    for (size_t i = 0; i < columns; i++)
        ck_assert_str_eq(stokeslet_table_name(table, i), names ? names[i] : "");
    stokeslet_table_free(table);
}

static void assert_round_trips(size_t rows, size_t columns, const double *values,
                               const char *const *names) {
    stokeslet_table *table, *again;
    ASSERT_OK(stokeslet_table_from_array(values, rows, columns, names, &table));
    ASSERT_OK(stokeslet_table_write(table, scratch_path("out.csv")));
    ASSERT_OK(stokeslet_table_read(scratch_path("out.csv"), &again));
    assert_holds(again, rows, columns, values, names);
    stokeslet_table_free(table);
}

START_TEST(values_and_names_come_back) {
    const double values[] = {NAN, M_PI, -1e-300, 1, NAN, INFINITY, NAN, NAN, NAN, 1, 234, NAN};
    assert_round_trips(4, 3, values, NULL);
    assert_round_trips(12, 1, values, (const char *[]){"one name"});
    assert_round_trips(6, 2, values, (const char *[]){"m", "s"});
    assert_round_trips(6, 2, values, (const char *[]){"v", "off"});
    assert_round_trips(4, 3, values, (const char *[]){"# a, \"b\"; c", "", "µm"});
    assert_round_trips(3, 4, values, (const char *[]){"=SUM(A1)", "12", "nan", "'x"});
}

START_TEST(a_name_is_never_written_as_a_formula) {
    stokeslet_table *table;
    ASSERT_OK(
        stokeslet_table_from_array((double[]){1, 0.5}, 1, 2, (const char *[]){"t", "=A1"}, &table));
    ASSERT_OK(stokeslet_table_write(table, scratch_path("out.csv")));
    ck_assert_str_eq(contents_of(scratch_path("out.csv")).bytes, "t,\"'=A1\"\n1,0.5\n");
    stokeslet_table_free(table);
}

START_TEST(layouts_give_the_same_table) {
    const char *const names[] = {"t", "w x"};
    const char *texts[] = {
        "t,w x\n0,1250.5\n2,\n",
        "sep=;\nMy run\nt;w x;\ns;rad/s;\n0;1.250,5;\n2;NA;\n",
        "t\tw x\n0\t1 250,5\n2\tnan\n",
        "# t \"w x\"\n0 1250.5\n2 NaN\n",
        "t,w x\n0,\"1,250.5\"\n\xef\xbc\x92,#N/A\n",
    };
    for (int i = 0; i < COUNT(texts); i++)
        assert_holds(table_of(texts[i]), 2, 2, (double[]){0, 1250.5, 2, NAN}, names);
}

START_TEST(a_column_of_text_is_nan) {
    assert_holds(table_of("\"a\" \"b\"\n\"one\" 1 2\n\"two\" 3 4\n"), 2, 3,
                 (double[]){NAN, 1, 2, NAN, 3, 4}, (const char *[]){"", "a", "b"});
}

START_TEST(what_is_no_table_is_refused) {
    stokeslet_table *table;
    ASSERT_FAILS(stokeslet_table_read(scratch_file("a", "t,x\n", 4), &table),
                 STOKESLET_ERROR_FORMAT, "no rows");
    ASSERT_FAILS(stokeslet_table_read(scratch_file("a", sample_obj, strlen(sample_obj)), &table),
                 STOKESLET_ERROR_FORMAT, "not a table");
    ASSERT_FAILS(stokeslet_table_write(NULL, "-"), STOKESLET_ERROR_ARGUMENT, "table is null");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, values_and_names_come_back);
    tcase_add_test(tests, a_name_is_never_written_as_a_formula);
    tcase_add_test(tests, layouts_give_the_same_table);
    tcase_add_test(tests, a_column_of_text_is_nan);
    tcase_add_test(tests, what_is_no_table_is_refused);
}
