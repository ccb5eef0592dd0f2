/* The tightest limits of this process's Linux control groups and their ancestors, in either version
 * of the interface. Infinite where there is none. `root` goes before /proc and /sys. */
#ifndef STOKESLET_CORE_CGROUP_H
#define STOKESLET_CORE_CGROUP_H

double stokeslet_cgroup_cores(const char *root);
double stokeslet_cgroup_bytes(const char *root);

#endif
