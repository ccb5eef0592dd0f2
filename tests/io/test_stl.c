#include "support/reading.h"

static const edit dialects[] = {
    {"\n", "\r\n", NULL},
    {"\n", " ", NULL},
    {" ", "\t", NULL},
    {" grain", "", NULL},
    {"solid grain\nf", "\n\n  SOLID facet 3 of a solid\nf", NULL},
    {"solid grain\nf", "f", NULL},
    {"vertex", "VERTEX", NULL},
    {"end", "end ", NULL},
    {"endfacet", "endfacet number 7", NULL},
    {"endloop\n", "endloop\n# a remark\n", NULL},
    {"endfacet\nfacet", "endfacet\nendsolid a\nsolid b\ncolor 1 0 0\nfacet", NULL},
    {"endfacet\nfacet", "endfacet\n# a remark\nfacet", NULL},
    {"normal 0 0 0", "normal -nan(ind) -1.#IND00 nan", NULL},
    {"normal 0 0 0", "normal", NULL},
    {".", ",", NULL},
    {"0.125", "+1.25D-01", NULL},
    {"endsolid grain\n", "endsolid\n\x1a", NULL},
    {"endsolid grain\n", "", "no 'endsolid'"},
};

static const edit faults[] = {
    {"1.75", "nan", "line 6: expected a finite coordinate, found 'nan'"},
    {"1.75", "1e999", "line 6: expected a finite coordinate"},
    {"1.75", "1.7.5", "line 6: expected a coordinate, found '1.7.5'"},
    {"1.75", "1,750", "line 6: '1,750' is ambiguous"},
    {"1.75 ", "", "line 6: a coordinate is missing"},
    {"1.75 ", "1 1.75 ", "line 6: unexpected '0.125' in facet 1"},
    {"vertex 0.25 1.5 0.125\n", "", "facet 1 has 2 corners"},
    {"endloop", "vertex 1 1 1\nendloop", "facet 1 has 4 corners"},
    {"endfacet\n", "", "unexpected 'facet' in facet 1"},
    {"endfacet\nfacet", "endfacet\nfacte", "line 9: expected 'facet' or 'endsolid'"},
};

START_TEST(text_dialects_give_the_same_mesh) {
    assert_reads(edited(sample_text_stl, dialects[_i]), 4, dialects[_i].words);
}

START_TEST(text_faults_are_placed) {
    assert_refused(edited(sample_text_stl, faults[_i]), faults[_i].words);
}

START_TEST(text_cut_anywhere_is_refused) {
    sample file = sample_of(sample_text_stl);
    size_t whole = (size_t)(strstr(file.bytes, "\nendsolid") - file.bytes);
    for (file.length = strlen("solid grain\nfacet"); file.length < whole; file.length++)
        assert_refused(file, "cut short");
}

START_TEST(short_texts_are_not_taken_for_binary) {
    assert_refused(sample_of("solid a\nendsolid a\n"), "no facets");
    stokeslet_mesh *mesh = parsed(
        sample_of("solid\nfacet normal vertex 0 0 0 vertex 1 0 0 vertex 0 1 0 endfacet endsolid"));
    ck_assert_double_eq_tol(info_of(mesh).area, 0.5, 1e-15);
    stokeslet_mesh_free(mesh);
}

static void assert_named(sample file, const char *name) {
    stokeslet_mesh *mesh = parsed(file);
    ck_assert_str_eq(info_of(mesh).name, name);
    stokeslet_mesh_free(mesh);
}

START_TEST(names_become_utf8) {
    sample legacy = edited(sample_text_stl, (edit){"grain", "K\xf6rnchen 5\xb5m", NULL});
    assert_named(legacy, "Körnchen 5µm");
    assert_named(sample_widen(legacy, 2, false, true), "Körnchen 5µm");
    assert_named(edited(sample_text_stl, (edit){"grain", "月球", NULL}), "月球");
    assert_named(sample_binary_stl("solid \x80 grain", 4, 4), "€ grain");
    sample pair = sample_widen(sample_of(sample_text_stl), 2, true, false);
    memcpy(pair.bytes + 2 * strlen("solid "), "\xd8\x3c\xdf\x19\xd8\x3c", 6);
    assert_named(pair, "🌙\xef\xbf\xbdin");
}

START_TEST(text_keeps_double_precision) {
    stokeslet_mesh *mesh = parsed(edited(sample_text_stl, (edit){"1.75", "1.7500000001", NULL}));
    ck_assert_double_eq(info_of(mesh).upper[0], 1.7500000001);
    stokeslet_mesh_free(mesh);
}

START_TEST(binary_headers_may_say_anything) {
    const char *headers[] = {"", "solid grain\nfacet normal 0 0 1\n", "ply\n", "OFF\n",
                             "COLOR=\xff"};
    for (int i = 0; i < COUNT(headers); i++)
        assert_reads(sample_binary_stl(headers[i], 4, 4), 4, NULL);
}

START_TEST(binary_normals_and_colors_are_ignored) {
    sample file = sample_binary_stl("", 4, 4);
    for (size_t at = 84; at < file.length; at += 50) {
        memset(file.bytes + at, 0xff, 12);
        memset(file.bytes + at + 48, 0x7c, 2);
    }
    assert_reads(file, 4, NULL);
    file.length -= 2;
    assert_reads(file, 4, NULL);
}

START_TEST(binary_may_have_a_trailer) {
    const char zeros[130] = {0};
    const char words[130] = "endsolid grain, as exported by a program that has a lot to say about "
                            "itself and pads what it says with zeros";
    sample file = sample_binary_stl("solid grain", 4, 4), padded = file, signed_off = file;
    sample_append(&file, "\r\n\x1a", 3);
    sample_append(&padded, zeros, sizeof zeros);
    sample_append(&signed_off, words, sizeof words);
    assert_reads(file, 4, NULL);
    assert_reads(padded, 4, NULL);
    assert_reads(signed_off, 4, NULL);
}

START_TEST(a_wrong_count_is_a_warning_if_the_body_is_whole) {
    assert_reads(sample_binary_stl("", 0, 4), 4, "promises 0 facets, but the file holds 4");
    assert_reads(sample_binary_stl("", 3, 4), 4, "promises 3 facets, but the file holds 4");
    assert_reads(sample_binary_stl("", 5, 4), 4, "promises 5 facets, but the file holds 4");
    /* 84 + 50 times this count is the file's length in 32-bit arithmetic. */
    assert_reads(sample_binary_stl("", 0x80000004, 4), 4, "promises 2147483652 facets");
}

START_TEST(binary_cut_anywhere_is_refused) {
    assert_refused(sample_binary_stl("", 4, 3), "promises 4 facets, but the file holds 3");
    assert_refused(sample_binary_stl("", UINT32_MAX, 0), "promises 4294967295 facets");
    assert_refused(sample_binary_stl("", 0, 0), "no facets");
    sample file = sample_binary_stl("solid", 4, 4), uncounted = sample_binary_stl("", 0, 4);
    for (file.length -= 3; file.length >= 84; file.length--)
        assert_refused(file, "promises 4 facets");
    uncounted.length -= 20;
    assert_refused(uncounted, "cut short");
}

START_TEST(a_binary_corner_must_be_finite) {
    sample file = sample_binary_stl("", 4, 4);
    memcpy(file.bytes + 84 + 2 * 50 + 16, "\0\0\x80\x7f", 4);
    assert_refused(file, "facet 3 has a corner that is NaN or infinite");
}

START_TEST(binary_saved_as_text_is_named) {
    sample file = sample_binary_stl("", 4, 4), recoded = {0};
    for (size_t i = 0; i < file.length; i++) {
        bool high = file.bytes[i] & 0x80;
        sample_append(&recoded, high ? "\xef\xbf\xbd" : file.bytes + i, high ? 3 : 1);
    }
    assert_refused(recoded, "sent as text: its bytes were recoded");
    sample titled = sample_binary_stl("solid grain\n", 4, 4);
    assert_refused(sample_replace(titled, "\n", "\r\n"), "as text");
    file.bytes[84 + 3 * 50 + 40] = '\n';
    assert_refused(sample_replace(file, "\n", "\r\n"), "its line ends were changed");
    memcpy(file.bytes + 84 + 50 + 48, "\r\n", 2);
    assert_refused(sample_replace(file, "\r\n", "\n"), "as text");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, text_dialects_give_the_same_mesh, 0, COUNT(dialects));
    tcase_add_loop_test(tests, text_faults_are_placed, 0, COUNT(faults));
    tcase_add_test(tests, text_cut_anywhere_is_refused);
    tcase_add_test(tests, short_texts_are_not_taken_for_binary);
    tcase_add_test(tests, names_become_utf8);
    tcase_add_test(tests, text_keeps_double_precision);
    tcase_add_test(tests, binary_headers_may_say_anything);
    tcase_add_test(tests, binary_normals_and_colors_are_ignored);
    tcase_add_test(tests, binary_may_have_a_trailer);
    tcase_add_test(tests, a_wrong_count_is_a_warning_if_the_body_is_whole);
    tcase_add_test(tests, binary_cut_anywhere_is_refused);
    tcase_add_test(tests, a_binary_corner_must_be_finite);
    tcase_add_test(tests, binary_saved_as_text_is_named);
}
