/* Control groups, on mock trees. */
#include "core/cgroup.h"
#include "core/machine.h"
#include "support/suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define GROUPS "sys/fs/cgroup/"

static char root[512];

/* Works inside the tree, so that no path need fit in PATH_MAX. */
static void enter(const char *path) {
    ck_assert_int_eq(chdir(root), 0);
    for (const char *slash; (slash = strchr(path, '/')); path = slash + 1) {
        char name[256];
        snprintf(name, sizeof name, "%.*s", (int)(slash - path), path);
        mkdir(name, 0700);
        ck_assert_int_eq(chdir(name), 0);
    }
}

static void put(const char *path, const char *text) {
    enter(path);
    FILE *file = fopen(strrchr(path, '/') + 1, "w");
    ck_assert(file && fputs(text, file) >= 0 && !fclose(file));
}

static void start_tree(const char *memberships) {
    snprintf(root, sizeof root, "%s", scratch_path("XXXXXX"));
    ck_assert_ptr_nonnull(mkdtemp(root));
    put("proc/self/cgroup", memberships);
}

START_TEST(the_tightest_limit_of_a_version_2_group_counts) {
    start_tree("0::/job/step\n");
    put(GROUPS "job/step/cpu.max", "max 100000\n");
    put(GROUPS "job/cpu.max", "50000 100000\n");
    put(GROUPS "job/step/memory.max", "3000000\n");
    put(GROUPS "memory.max", "1000000\n");
    ck_assert_double_eq(stokeslet_cgroup_cores(root), 0.5);
    ck_assert_uint_eq(stokeslet_machine_threads(root), 1);
    ck_assert_uint_eq(stokeslet_machine_memory(root), 900000);
}
END_TEST

START_TEST(memory_high_counts) {
    start_tree("0::/job/step\n");
    put(GROUPS "job/step/memory.max", "3000000\n");
    put(GROUPS "job/step/memory.high", "max\n");
    ck_assert_double_eq(stokeslet_cgroup_bytes(root), 3e6);
    put(GROUPS "job/memory.high", "2000000\n");
    ck_assert_double_eq(stokeslet_cgroup_bytes(root), 2e6);
}
END_TEST

START_TEST(a_version_1_group_counts) {
    start_tree("5:memory:/box\n4:cpu,cpuacct:/box\n");
    put(GROUPS "cpu,cpuacct/cpu.cfs_quota_us", "100000\n");
    put(GROUPS "cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    put(GROUPS "memory/box/memory.limit_in_bytes", "2000000\n");
    ck_assert_uint_eq(stokeslet_machine_threads(root), 1);
    ck_assert_uint_eq(stokeslet_machine_memory(root), 1800000);
}
END_TEST

START_TEST(controllers_match_by_whole_names_in_any_order) {
    start_tree("6:cpuset:/pinned\n5:name=cpu:/pinned\n4:cpuacct,cpu:/box\n");
    put(GROUPS "cpu,cpuacct/pinned/cpu.cfs_quota_us", "100\n");
    put(GROUPS "cpu,cpuacct/pinned/cpu.cfs_period_us", "100\n");
    put(GROUPS "cpu,cpuacct/box/cpu.cfs_quota_us", "300\n");
    put(GROUPS "cpu,cpuacct/box/cpu.cfs_period_us", "100\n");
    enter(GROUPS);
    ck_assert_int_eq(symlink("cpu,cpuacct", "cpu"), 0);
    ck_assert_double_eq(stokeslet_cgroup_cores(root), 3);
}
END_TEST

START_TEST(both_versions_may_be_mounted) {
    start_tree("4:cpu:/\n0::/a:b c");
    put(GROUPS "cpu/cpu.cfs_quota_us", "-1\n");
    put(GROUPS "cpu/cpu.cfs_period_us", "100000\n");
    put(GROUPS "unified/a:b c/memory.max", "5000\n");
    ck_assert(isinf(stokeslet_cgroup_cores(root)));
    ck_assert_double_eq(stokeslet_cgroup_bytes(root), 5000);
}
END_TEST

START_TEST(a_group_outside_the_namespace_has_no_known_limit) {
    start_tree("0::/../other\n");
    put(GROUPS "memory.max", "1000\n");
    put("sys/fs/other/memory.max", "1000\n");
    ck_assert(isinf(stokeslet_cgroup_bytes(root)));
    ck_assert(isinf(stokeslet_cgroup_bytes(scratch_path("absent"))));
}
END_TEST

START_TEST(lines_and_paths_may_be_long) {
    enum { DEPTH = 25, NAME = 200, LENGTH = DEPTH * (NAME + 1) };
    static char path[LENGTH + 1], text[3 * LENGTH];
    for (size_t i = 0; i < LENGTH; i++)
        path[i] = i % (NAME + 1) ? 'x' : '/';
    snprintf(text, sizeof text, "3:pids:%s\n0::%s\n", path, path);
    start_tree(text);
    snprintf(text, sizeof text, "sys/fs/cgroup%s/memory.max", path);
    put(text, "7000\n");
    double bytes = stokeslet_cgroup_bytes(root);
    /* The suite's own removal does not reach this deep. */
    path[NAME + 1] = 0;
    ck_assert_int_eq(unlink("memory.max"), 0);
    for (int i = 0; i < DEPTH; i++)
        ck_assert(!chdir("..") && !rmdir(path + 1));
    ck_assert_double_eq(bytes, 7000);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_tightest_limit_of_a_version_2_group_counts);
    tcase_add_test(tests, memory_high_counts);
    tcase_add_test(tests, a_version_1_group_counts);
    tcase_add_test(tests, controllers_match_by_whole_names_in_any_order);
    tcase_add_test(tests, both_versions_may_be_mounted);
    tcase_add_test(tests, a_group_outside_the_namespace_has_no_known_limit);
    tcase_add_test(tests, lines_and_paths_may_be_long);
}
