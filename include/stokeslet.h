/* libstokeslet: from a particle's shape to its motion in a viscous fluid.
 *
 * These rules hold for every declaration that does not say otherwise.
 *
 * Physics. (V, Omega) = M (F, tau) with M = [[A, B^T], [B, C]]; F and tau are the external force
 *   and torque on the body. Matrices are row-major. Body axes are the file's. An orientation is a
 *   unit quaternion (w, x, y, z) that takes body vectors to the lab. Angles are in radians.
 * Units. A mesh is in its file's coordinates. Whatever goes with a mobility is in the tensor's own
 *   units (SI once it has a length unit), and positions are measured from its reference point.
 * Errors. A call that can fail returns a status. After a negative one, stokeslet_error_message()
 *   names the cause, output handles are NULL, and a file that was to be replaced is untouched.
 * Ownership. Inputs are copied. A handle is yours to free; freeing NULL does nothing. A pointer
 *   that a handle gives out lives as long as the handle. Getters give 0 or NULL for a NULL handle.
 * Threads. Handles never change once made: any call may run in many threads on the same handles.
 * Structs. Each starts with its size and only ever grows at the end. Fill an options struct with
 *   its _defaults function, or pass NULL for all the defaults. In a result struct, set size to
 *   sizeof the struct before the call. A figure that is unknown or does not apply is NaN.
 * Paths. "-" is standard input or output. Files are replaced atomically.
 */
#ifndef STOKESLET_H
#define STOKESLET_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status and control ---------------------------------------------------------------------- */

typedef enum stokeslet_status {
    STOKESLET_OK = 0,
    STOKESLET_INEXACT = 1,          /* the result is given, but its estimate misses the tolerance */
    STOKESLET_ERROR_ARGUMENT = -1,  /* a null handle, or a value out of range */
    STOKESLET_ERROR_IO = -2,        /* a file could not be read or written */
    STOKESLET_ERROR_FORMAT = -3,    /* a file's content is damaged or of another kind */
    STOKESLET_ERROR_GEOMETRY = -4,  /* the shape is not a body: no area, points on a line */
    STOKESLET_ERROR_MEMORY = -5,    /* out of memory, or over a limit on size */
    STOKESLET_ERROR_NUMERICAL = -6, /* an indefinite or singular matrix, a step too long */
    STOKESLET_ERROR_CANCELLED = -7  /* a callback asked to stop */
} stokeslet_status;

/* The release, as "major.minor.patch". */
const char *stokeslet_version(void);

/* Why this thread's last failed call failed. Valid until the thread's next call. */
const char *stokeslet_error_message(void);

/* Called on the calling thread, with the share (0 to 1) of the stage that is done. Return nonzero
 * to cancel. */
typedef int (*stokeslet_progress_fn)(void *user, const char *stage, double fraction);

/* The resources of one long call. */
typedef struct stokeslet_control {
    size_t size;
    /* Bounds the dense solver's BLAS too. A host that shares its OpenBLAS finds that library's
     * thread count changed while a factorization runs, and restored afterward. */
    size_t threads;      /* 0: what the affinity mask and the container's CPU limit allow */
    size_t memory_limit; /* bytes; 0: what the machine and the container's limit allow */
    double time_limit;   /* seconds after which the panel method gives its best so far; 0: none */
    stokeslet_progress_fn progress; /* may be NULL */
    void *user;
} stokeslet_control;

stokeslet_status stokeslet_control_defaults(stokeslet_control *control, size_t size);

/* ---- Files of your own, written as the library writes its own -------------------------------- */

/* Unlike other handles, a file changes, and is for one thread at a time. */
typedef struct stokeslet_file stokeslet_file;

/* Nothing at path changes until the commit. A pipe, a device or an open stream such as /dev/stderr
 * is added to instead, by each write. The commit closes the file; a relative path needs the same
 * working directory until then. */
stokeslet_status stokeslet_file_open(const char *path, stokeslet_file **file);
stokeslet_status stokeslet_file_write(stokeslet_file *file, const void *bytes, size_t length);
stokeslet_status stokeslet_file_commit(stokeslet_file *file);
void stokeslet_file_free(stokeslet_file *file); /* discards what was not committed */

/* ---- Tables: named columns of numbers, to and from CSV --------------------------------------- */

typedef struct stokeslet_table stokeslet_table;

/* Reads numbers separated by commas, semicolons, tabs or spaces, with or without a header row. */
stokeslet_status stokeslet_table_read(const char *path, stokeslet_table **table);

/* values is rows x columns. names has one string a column, or is NULL. */
stokeslet_status stokeslet_table_from_array(const double *values, size_t rows, size_t columns,
                                            const char *const *names, stokeslet_table **table);

size_t stokeslet_table_rows(const stokeslet_table *table);
size_t stokeslet_table_columns(const stokeslet_table *table);
const double *stokeslet_table_values(const stokeslet_table *table);            /* rows x columns */
const char *stokeslet_table_name(const stokeslet_table *table, size_t column); /* "": unnamed */
stokeslet_status stokeslet_table_write(const stokeslet_table *table, const char *path);
void stokeslet_table_free(stokeslet_table *table);

/* ---- Meshes: one rigid body, as repaired triangles, beads or bare points --------------------- */

typedef struct stokeslet_mesh stokeslet_mesh;

/* STL, OBJ, PLY, OFF, or a list of points or beads. The content decides which, and the extension
 * only where that is ambiguous: .xyz, .xyzr and .vertex. A path like "torus:radius=1,tube=0.25"
 * that is no file's names a built-in body, which has its true surface if it is an exact one. */
stokeslet_status stokeslet_mesh_read(const char *path, const stokeslet_control *control,
                                     stokeslet_mesh **mesh);

/* The same from the bytes of a file. */
stokeslet_status stokeslet_mesh_parse(const void *bytes, size_t length,
                                      const stokeslet_control *control, stokeslet_mesh **mesh);

typedef struct stokeslet_read_options {
    size_t size;
    const char *columns;   /* a table's columns in order, like "id,x,y,z,r"; default NULL */
    const char *file_name; /* stands in for the path where the extension matters; default NULL */
} stokeslet_read_options;

stokeslet_status stokeslet_read_options_defaults(stokeslet_read_options *options, size_t size);

/* The same two with options. */
stokeslet_status stokeslet_mesh_read_with(const char *path, const stokeslet_read_options *options,
                                          const stokeslet_control *control, stokeslet_mesh **mesh);
stokeslet_status stokeslet_mesh_parse_with(const void *bytes, size_t length,
                                           const stokeslet_read_options *options,
                                           const stokeslet_control *control, stokeslet_mesh **mesh);

/* vertices is vertex_count x 3; triangles is triangle_count x 3 indices from 0. With no triangles
 * the vertices are a point list. */
stokeslet_status stokeslet_mesh_from_arrays(const double *vertices, size_t vertex_count,
                                            const uint32_t *triangles, size_t triangle_count,
                                            const stokeslet_control *control,
                                            stokeslet_mesh **mesh);

/* The union of count beads, which may overlap; centers is count x 3. Its vertices are the centers
 * and it has no triangles. It is measured and solved as true spheres. */
stokeslet_status stokeslet_mesh_from_beads(const double *centers, const double *radii, size_t count,
                                           const stokeslet_control *control, stokeslet_mesh **mesh);

/* A built-in body. parameters is like "radius=2,height=0.5", or NULL for the defaults. */
stokeslet_status stokeslet_mesh_from_shape(const char *name, const char *parameters,
                                           stokeslet_mesh **mesh);

/* The built-in bodies, NULL past the last: the name, and a line on its parameters. */
const char *stokeslet_shape_name(size_t index);
const char *stokeslet_shape_description(size_t index);

/* The union of count spheres, each (x, y, z, radius) and of about `facets` triangles (0: chosen
 * from count). Unlike beads, it is solved for those facets. */
stokeslet_status stokeslet_mesh_from_spheres(const double *spheres, size_t count, size_t facets,
                                             const stokeslet_control *control,
                                             stokeslet_mesh **mesh);

/* The paper's normalization: the centroid at 0 and the farthest vertex at distance 1. */
stokeslet_status stokeslet_mesh_normalize(const stokeslet_mesh *mesh, stokeslet_mesh **normalized);

/* The body that a mesh samples: curved through its vertices. Rims stay sharp, and so do edges that
 * bend by more than crease_angle (up to 80 degrees, in radians; NaN: 40 degrees). */
stokeslet_status stokeslet_mesh_smooth(const stokeslet_mesh *mesh, double crease_angle,
                                       const stokeslet_control *control, stokeslet_mesh **smoothed);

/* Nonzero for an exact or a smoothed body. The panel method solves its true surface, which its
 * triangles only stand for. */
int stokeslet_mesh_is_curved(const stokeslet_mesh *mesh);

/* Evenly spaced nodes on the wetted surface, within 10% of `points` in number, and triangles
 * between them. */
stokeslet_status stokeslet_mesh_remesh(const stokeslet_mesh *mesh, size_t points,
                                       const stokeslet_control *control, stokeslet_mesh **remeshed);

typedef struct stokeslet_mesh_info {
    size_t size;
    const char *format; /* what was read, such as "binary STL" */
    const char *name;   /* the solid's name as valid UTF-8, or "" */
    size_t vertices, triangles, parts;
    double area;        /* of all triangles */
    double wetted_area; /* less what is buried or lines a cavity */
    double volume;      /* overlaps count once, cavities not at all; NaN if nothing is enclosed */
    double centroid[3]; /* of the volume, else of the surface, else of the points */
    double radius;      /* from the centroid to the farthest vertex */
    double lower[3], upper[3]; /* bounding box */
    /* What was repaired. */
    size_t triangles_read, welded_vertices, unused_vertices, repeated_points, t_junctions;
    size_t empty_triangles, doubled_triangles, flipped_triangles;
    /* What is left, and is valid. */
    size_t open_edges, holes, nonmanifold_edges, cavities, buried_triangles;
    /* Of point lists and remeshed bodies: the distance from a node to its nearest neighbor. */
    double spacing_median, spacing_min, spacing_max;
    double spacing_spread;             /* standard deviation over mean */
    double area_change, volume_change; /* of remeshed bodies: relative to the source */
    size_t beads;                      /* as many as the vertices if these have radii, else 0 */
} stokeslet_mesh_info;

stokeslet_status stokeslet_mesh_get_info(const stokeslet_mesh *mesh, stokeslet_mesh_info *info);
const double *stokeslet_mesh_vertices(const stokeslet_mesh *mesh);    /* info.vertices x 3 */
const double *stokeslet_mesh_radii(const stokeslet_mesh *mesh);       /* info.beads */
const uint32_t *stokeslet_mesh_triangles(const stokeslet_mesh *mesh); /* info.triangles x 3 */
const char *stokeslet_mesh_warning(const stokeslet_mesh *mesh, size_t index); /* NULL past last */

/* format is "stl" (binary), "stl-text", "obj", "ply" or "xyz"; NULL takes the path's extension,
 * and text STL where single precision would distort the body. Beads keep their radii in "xyz" or
 * "xyzr", and are cut into triangles for the others. */
stokeslet_status stokeslet_mesh_write(const stokeslet_mesh *mesh, const char *path,
                                      const char *format);
void stokeslet_mesh_free(stokeslet_mesh *mesh);

/* ---- Mobility: the 6x6 tensor about a reference point ---------------------------------------- */

typedef struct stokeslet_mobility stokeslet_mobility;

typedef enum stokeslet_method {
    STOKESLET_METHOD_AUTO = 0,  /* panel for triangles and beads, oseen for points */
    STOKESLET_METHOD_PANEL = 1, /* stokeslets spread over panels, refined to a tolerance */
    STOKESLET_METHOD_OSEEN = 2, /* the paper's point stokeslets */
    STOKESLET_METHOD_RPY = 3,   /* Rotne-Prager-Yamakawa stokeslets; beads keep their radii */
    STOKESLET_METHOD_REGULARIZED = 4
} stokeslet_method;

typedef enum stokeslet_solver {
    STOKESLET_SOLVER_AUTO = 0,
    STOKESLET_SOLVER_DENSE = 1,     /* LAPACK factorization */
    STOKESLET_SOLVER_ITERATIVE = 2, /* block conjugate gradients on direct sums */
    STOKESLET_SOLVER_TREE = 3       /* the same on hierarchical sums */
} stokeslet_solver;

typedef struct stokeslet_mobility_options {
    size_t size;
    stokeslet_method method;
    stokeslet_solver solver;
    double tolerance; /* panel: the relative error, 1e-2 to 1e-5, or 1e-8 if curved; default 1e-3 */
    size_t points;    /* point methods: nodes to remesh to; default 4000; 0: the mesh's own */
    double beta;      /* stokeslet radius over median spacing; default 0.25 */
    double radius;    /* stokeslet radius in the file's unit, in place of beta; default 0: unset */
    double origin[3]; /* reference point in the file's coordinates; default NaN: the centroid */
    double viscosity; /* default NaN: 1, or that of a saved tensor */
    double unit;      /* meters in the file's length unit, for results in SI; default NaN: none */
    int normalize;    /* nonzero: the farthest point lies at distance 1 from the reference point */
    int strain;       /* nonzero: also solve for the coupling to a rate of strain */
    int estimate;     /* nonzero: point methods estimate their error from a second resolution */
    /* Nonzero: beads are taken as bare points, as they also are by oseen and regularized, with a
     * radius, and with any beta but the default. */
    uint64_t ignore_radii;
} stokeslet_mobility_options;

stokeslet_status stokeslet_mobility_options_defaults(stokeslet_mobility_options *options,
                                                     size_t size);

/* Meters in a length unit named like "mm", "um", "in" or "angstrom". */
stokeslet_status stokeslet_length_unit(const char *name, double *meters);

/* Solves for a body. May return STOKESLET_INEXACT, with a handle. */
stokeslet_status stokeslet_mobility_compute(const stokeslet_mesh *mesh,
                                            const stokeslet_mobility_options *options,
                                            const stokeslet_control *control,
                                            stokeslet_mobility **mobility);

/* The whole pipeline: reads a mesh or a point list and solves for it, or loads a saved or typed
 * tensor and applies origin, viscosity, unit and normalize to it. May return STOKESLET_INEXACT. */
stokeslet_status stokeslet_mobility_read(const char *path,
                                         const stokeslet_mobility_options *options,
                                         const stokeslet_control *control,
                                         stokeslet_mobility **mobility);

/* The same from the bytes of a file. */
stokeslet_status stokeslet_mobility_parse(const void *bytes, size_t length,
                                          const stokeslet_mobility_options *options,
                                          const stokeslet_control *control,
                                          stokeslet_mobility **mobility);

/* From a symmetric, positive definite matrix and its relative error (NaN: taken as exact). */
stokeslet_status stokeslet_mobility_from_matrix(const double matrix[36], double error_estimate,
                                                stokeslet_mobility **mobility);

/* The same body with the reference point moved by offset. Solves nothing. */
stokeslet_status stokeslet_mobility_shift(const stokeslet_mobility *mobility,
                                          const double offset[3], stokeslet_mobility **shifted);

typedef struct stokeslet_mobility_info {
    size_t size;
    double matrix[36];     /* M */
    double resistance[36]; /* its inverse */
    double a[9], b[9], c[9];
    double error_estimate; /* of max |eig(M_true^-1 M) - 1| */
    double origin[3];      /* the reference point, in the file's coordinates */
    double scale;          /* the tensor's lengths over the file's */
    double unit;           /* meters in the file's length unit; where known, all else is in SI */
    double viscosity;
    double volume, area;
    double radius; /* from the centroid to the farthest point */
    double centroid[3];
    double center_of_mobility[3];   /* where B is symmetric */
    double center_of_resistance[3]; /* where the resistance's coupling block is */
    double stokeslet_radius;        /* point methods */
    stokeslet_method method;        /* AUTO: not known */
    stokeslet_solver solver;
    size_t points;     /* nodes or panels solved for */
    size_t iterations; /* of the last solve */
    size_t elements;   /* rows of stokeslet_mobility_forces; 0 for a loaded tensor */
    int has_strain;
} stokeslet_mobility_info;

stokeslet_status stokeslet_mobility_get_info(const stokeslet_mobility *mobility,
                                             stokeslet_mobility_info *info);
const char *stokeslet_mobility_warning(const stokeslet_mobility *mobility, size_t index);

/* Plain text that numpy.loadtxt reads as M, and stokeslet_mobility_read as the same bits. */
stokeslet_status stokeslet_mobility_write(const stokeslet_mobility *mobility, const char *path);
void stokeslet_mobility_free(stokeslet_mobility *mobility);

/* ---- What follows from the tensor, in the body frame ------------------------------------------
 * load is (F, tau). gradient is the ambient flow's du_i/dx_j, traceless, with the fluid at rest at
 * the reference point; NULL is still fluid. A gradient with strain needs a tensor that has it. */

/* motion is (V, Omega). stresslet (may be NULL) is the body's share of the bulk stress times the
 * volume of suspension, 3x3; it needs a tensor with strain. */
stokeslet_status stokeslet_mobility_respond(const stokeslet_mobility *mobility,
                                            const double load[6], const double gradient[9],
                                            double motion[6], double stresslet[9]);

typedef struct stokeslet_transport {
    size_t size;
    double diffusion[36];                                 /* kT M, about the center of mobility */
    double translational_diffusion, rotational_diffusion; /* a third of each block's trace */
    double translational_radius, rotational_radius;       /* of the sphere that diffuses alike */
    double relaxation_times[5]; /* of second-rank orientational correlations, longest first */
    double mean_mobility;       /* settling speed per force, averaged over orientations */
    double intrinsic_viscosity; /* averaged over orientations, 5/2 for a sphere; needs strain */
} stokeslet_transport;

/* thermal_energy is kT: 1.380649e-23 times kelvins for a tensor in SI. A placed tensor has only
 * diffusion, which is then about its reference point. */
stokeslet_status stokeslet_mobility_transport(const stokeslet_mobility *mobility,
                                              double thermal_energy,
                                              stokeslet_transport *transport);

/* The force that each node or panel exerts on the fluid, info.elements rows of x, y, z, fx, fy,
 * fz, area. A panel's traction is its force over its area; a node's area is its share of the
 * surface, where there is one. */
stokeslet_status stokeslet_mobility_forces(const stokeslet_mobility *mobility, const double load[6],
                                           const double gradient[9], stokeslet_table **forces);

/* The same with the panels' shapes, as a VTK file: XML for a path in .vtp or .vtu, else legacy.
 * VTK's other extensions are refused. */
stokeslet_status stokeslet_mobility_write_forces(const stokeslet_mobility *mobility,
                                                 const double load[6], const double gradient[9],
                                                 const char *path);

/* The fluid's velocity (count x 3) and pressure (count; may be NULL) at points (count x 3), from
 * the tensor's own forces. stokeslet_mobility_flow_with controls the error. */
stokeslet_status stokeslet_mobility_flow(const stokeslet_mobility *mobility, const double load[6],
                                         const double gradient[9], const double *points,
                                         size_t count, const stokeslet_control *control,
                                         double *velocities, double *pressures);

/* The same on a grid between two corners, as a VTK file: XML for a path in .vti, else legacy. A
 * count of 1 makes it a plane. */
stokeslet_status stokeslet_mobility_write_flow(const stokeslet_mobility *mobility,
                                               const double load[6], const double gradient[9],
                                               const double lower[3], const double upper[3],
                                               const size_t counts[3],
                                               const stokeslet_control *control, const char *path);

/* The paper's diagnostic: the root-mean-square slip between fluid and body inside the mesh that
 * was solved for, over the body's own speed there. It is 0 for an exact solution. */
stokeslet_status stokeslet_mobility_interior_flow(const stokeslet_mobility *mobility,
                                                  const stokeslet_mesh *mesh, const double load[6],
                                                  const stokeslet_control *control,
                                                  double *residual);

/* ---- Slip velocities, and the flow to a tolerance ----------------------------------------------
 * These calls solve further from the elements of a tensor of the panel method, which they leave as
 * it is. Each may return STOKESLET_INEXACT with its results; stokeslet_error_message() then says
 * what was reached. */

/* Fills velocities (slips x count x 3, in the tensor's units): the fluid's velocity relative to the
 * body at count points of its surface. The points are in the file's coordinates, and the unit
 * normals point out of a solid (both count x 3). Called on the calling thread, and only during the
 * call that it is given to. Return nonzero to cancel. */
typedef int (*stokeslet_slip_fn)(void *user, size_t count, const double *points,
                                 const double *normals, double *velocities);

/* A slip must carry no net flux out of a closed part of the body. */
typedef struct stokeslet_slip {
    size_t size;
    size_t slips; /* how many the callback gives; default 1 */
    stokeslet_slip_fn callback;
    void *user;
} stokeslet_slip;

stokeslet_status stokeslet_slip_defaults(stokeslet_slip *slip, size_t size);

/* A callback for one slip, the squirmer's (b1 + b2 n.e)((n.e) n - e) with e the body's +z. Its user
 * is the two doubles b1 and b2. */
int stokeslet_squirmer_slip(void *user, size_t count, const double *points, const double *normals,
                            double *velocities);

/* The motion (V, Omega) under each slip with no load (slips x 6), to the tensor's tolerance.
 * stresslets (slips x 9) need a tensor with strain. error_estimate is relative to the larger of the
 * body's speed and the slip's root mean square. Those two may be NULL. */
stokeslet_status stokeslet_mobility_swim(const stokeslet_mobility *mobility,
                                         const stokeslet_slip *slip,
                                         const stokeslet_control *control, double *motions,
                                         double *stresslets, double *error_estimate);

typedef struct stokeslet_flow_options {
    size_t size;
    double load[6];             /* default 0 */
    double gradient[9];         /* default 0 */
    const stokeslet_slip *slip; /* default NULL */
    const double *amplitudes;   /* the weight of each slip in their sum; default NULL: all 1 */
    double tolerance;           /* of velocities, over info.speed; default NaN: the tensor's */
    /* Refinement for the points ends once it has this many times the elements that it began with;
     * default 8. At 1 the errors are only estimated. */
    double effort;
    uint64_t write_errors; /* nonzero: a grid's file has the estimates too */
} stokeslet_flow_options;

stokeslet_status stokeslet_flow_options_defaults(stokeslet_flow_options *options, size_t size);

typedef struct stokeslet_flow_info {
    size_t size;
    double motion[6];      /* (V, Omega) */
    double stresslet[9];   /* needs a tensor with strain */
    double speed;          /* the surface's greatest, slip included, relative to the ambient flow */
    double error_estimate; /* the largest of the points'; with no points, the motion's */
    size_t missed;         /* points whose estimate exceeds the tolerance */
    size_t elements;       /* that were solved for */
} stokeslet_flow_info;

/* stokeslet_mobility_flow with error control. errors (count) are estimates of the velocity's error
 * over info.speed; point methods have none. pressures, errors and info may be NULL. */
stokeslet_status stokeslet_mobility_flow_with(const stokeslet_mobility *mobility,
                                              const stokeslet_flow_options *options,
                                              const double *points, size_t count,
                                              const stokeslet_control *control, double *velocities,
                                              double *pressures, double *errors,
                                              stokeslet_flow_info *info);

/* The same on a grid, as for stokeslet_mobility_write_flow. */
stokeslet_status stokeslet_mobility_write_flow_with(const stokeslet_mobility *mobility,
                                                    const stokeslet_flow_options *options,
                                                    const double lower[3], const double upper[3],
                                                    const size_t counts[3],
                                                    const stokeslet_control *control,
                                                    const char *path, stokeslet_flow_info *info);

/* The forces on the surface, which have no error control. With a slip they add up to the load, but
 * each includes the stress of a fictitious fluid inside the body. */
stokeslet_status stokeslet_mobility_forces_with(const stokeslet_mobility *mobility,
                                                const stokeslet_flow_options *options,
                                                const stokeslet_control *control,
                                                stokeslet_table **forces,
                                                stokeslet_flow_info *info);
stokeslet_status stokeslet_mobility_write_forces_with(const stokeslet_mobility *mobility,
                                                      const stokeslet_flow_options *options,
                                                      const stokeslet_control *control,
                                                      const char *path, stokeslet_flow_info *info);

/* ---- Surroundings: a plane or a tank, at rest in the lab --------------------------------------
 * A pose is 7 numbers: the reference point's position in the lab, then the orientation. */

typedef struct stokeslet_surroundings stokeslet_surroundings;

typedef enum stokeslet_boundary {
    STOKESLET_BOUNDARY_NONE = 0,
    STOKESLET_BOUNDARY_WALL = 1,         /* a no-slip plane */
    STOKESLET_BOUNDARY_FREE_SURFACE = 2, /* a plane that stays flat and bears no shear */
    STOKESLET_BOUNDARY_TANK = 3          /* a closed no-slip surface with the fluid inside */
} stokeslet_boundary;

/* An endless plane through the lab's origin. The normal points into the fluid. */
stokeslet_status stokeslet_surroundings_wall(const double normal[3],
                                             stokeslet_surroundings **surroundings);
stokeslet_status stokeslet_surroundings_free_surface(const double normal[3],
                                                     stokeslet_surroundings **surroundings);

/* The mesh is in lab coordinates: in the unit of the body's file if the tensor has a length unit,
 * and else in the tensor's lengths. */
stokeslet_status stokeslet_surroundings_tank(const stokeslet_mesh *tank,
                                             const stokeslet_control *control,
                                             stokeslet_surroundings **surroundings);
void stokeslet_surroundings_free(stokeslet_surroundings *surroundings);

/* The gradient of the simple shear flow rate * height along a wall, in the direction of the lab's
 * x projected on it (y if the normal is along x). With NULL surroundings it is (rate * y, 0, 0).
 * Other boundaries allow no such flow. */
stokeslet_status stokeslet_surroundings_shear(const stokeslet_surroundings *surroundings,
                                              double rate, double gradient[9]);

/* The least distance from the body to the boundary. A body that touches or crosses it, or lies
 * outside the fluid, is a STOKESLET_ERROR_GEOMETRY. */
stokeslet_status stokeslet_mobility_gap(const stokeslet_mobility *mobility,
                                        const stokeslet_surroundings *surroundings,
                                        const double pose[7], const stokeslet_control *control,
                                        double *gap);

/* The same before any solve, at each of count poses (count x 7), so that a wrong pose is refused at
 * once. options give the reference point and the unit. The body is the mesh as it is: nodes that a
 * point method would spread on it reach a little farther. */
stokeslet_status stokeslet_mesh_gaps(const stokeslet_mesh *mesh,
                                     const stokeslet_mobility_options *options,
                                     const stokeslet_surroundings *surroundings,
                                     const double *poses, size_t count,
                                     const stokeslet_control *control, double *gaps);

/* Solves a body again at each of count poses (count x 7), with the method, tolerance and strain of
 * its tensor in endless fluid, which must have been solved here. With NULL surroundings any tensor
 * is only turned. May return STOKESLET_INEXACT, with all the handles.
 *
 * A placed tensor is in lab axes, and holds at its pose alone: calls that would move or turn the
 * body refuse it. For its forces and flow, positions are in the lab, and the ambient flow is
 * gradient x, which must be one that the boundary allows. */
stokeslet_status stokeslet_mobility_place(const stokeslet_mobility *mobility,
                                          const stokeslet_surroundings *surroundings,
                                          const double *poses, size_t count,
                                          const stokeslet_control *control,
                                          stokeslet_mobility **placed);

typedef struct stokeslet_placement {
    size_t size;
    int placed; /* 0: the tensor holds anywhere in endless fluid, and the rest does not apply */
    stokeslet_boundary boundary;
    double pose[7];
    double gap;
    double normal[3];                    /* of a plane; unit */
    const char *tank;                    /* its name as valid UTF-8, or "" */
    double tank_lower[3], tank_upper[3]; /* its bounding box */
    double tank_volume;
    double unbounded[36];   /* M at this orientation in endless fluid */
    double speed_ratios[3]; /* speed along a force in x, y or z, over that in endless fluid */
    /* Speed per force along a plane, in the mean, and across it. Times kT they are diffusivities.
     */
    double parallel_mobility, normal_mobility;
} stokeslet_placement;

stokeslet_status stokeslet_mobility_get_placement(const stokeslet_mobility *mobility,
                                                  stokeslet_placement *placement);

/* The distance from a placed tensor's boundary to each of count points in the lab (count x 3). It
 * is negative beyond the boundary. The tensor's flow on a grid has it as the array
 * boundary_distance. */
stokeslet_status stokeslet_mobility_boundary_distance(const stokeslet_mobility *placed,
                                                      const double *points, size_t count,
                                                      const stokeslet_control *control,
                                                      double *distances);

/* The placed body and its boundary as one VTK file, named as for stokeslet_mobility_write_forces.
 * The array boundary is 0 on the body's cells and 1 on the others. A plane is a square under the
 * centroid, with half the side `extent` (NaN: 3 radii and the gap). */
stokeslet_status stokeslet_mobility_write_surfaces(const stokeslet_mobility *placed, double extent,
                                                   const char *path);

/* ---- Weight and buoyancy, for a tensor in SI ------------------------------------------------- */

typedef struct stokeslet_weight_options {
    size_t size;
    double particle_density; /* kg/m^3; default NaN: give this or mass */
    double mass;             /* kg, without the embedded masses; default NaN */
    double fluid_density;    /* kg/m^3; default 0 */
    double gravity;          /* m/s^2, along -z in the lab; default 9.80665 */
    double thickness;        /* m: gives a sheet its volume; default NaN */
    double mass_offset[3];   /* m, from the centroid to the center of that mass; default 0 */
    const double *masses;    /* embedded: mass_count x (x, y, z from the centroid, extra kg) */
    size_t mass_count;
} stokeslet_weight_options;

stokeslet_status stokeslet_weight_options_defaults(stokeslet_weight_options *options, size_t size);

typedef struct stokeslet_weight {
    size_t size;
    double mass, center_of_mass[3];
    double force;           /* weight less buoyancy, downward; negative if the body rises */
    double force_center[3]; /* where that force acts with no torque; NaN if neutrally buoyant */
    double dipole[3];       /* about the reference point, for stokeslet_load with field (0,0,-1) */
    double speed_mean, speed_min, speed_max; /* downward, of the centroid, over orientations */
    double reynolds;   /* on the diameter and the fastest motion of the surface */
    int beyond_stokes; /* nonzero if reynolds exceeds 0.1: inertia is no longer negligible */
} stokeslet_weight;

stokeslet_status stokeslet_mobility_weigh(const stokeslet_mobility *mobility,
                                          const stokeslet_weight_options *options,
                                          stokeslet_weight *weight);

/* In lab axes, at the reference point. */
typedef struct stokeslet_settling {
    size_t size;
    double load[6];      /* (F, tau) of weight and buoyancy */
    double motion[6];    /* (V, Omega) */
    double unbounded[6]; /* the same at this orientation in endless fluid */
} stokeslet_settling;

/* How a placed tensor's body falls at its pose. weight is of the tensor that was placed. */
stokeslet_status stokeslet_mobility_settle(const stokeslet_mobility *placed,
                                           const stokeslet_weight *weight,
                                           stokeslet_settling *settling);

/* ---- Motion -----------------------------------------------------------------------------------
 * A state is 7 numbers: the reference point's position in the lab, then the orientation. */

/* Adds to force and torque (lab frame). Return nonzero to cancel. */
typedef int (*stokeslet_load_fn)(void *user, double time, const double state[7], double force[3],
                                 double torque[3]);

/* What drives the body; in the lab frame but for dipole. */
typedef struct stokeslet_load {
    size_t size;
    double force[3]; /* at the reference point; default (0, 0, -1) */
    double torque[3];
    double dipole[3];     /* fixed in the body; adds the torque dipole x field */
    double field[3];      /* default (0, 0, -1) */
    double rotation[3];   /* angular velocity at which force, torque and field turn */
    double switch_period; /* if positive, the second half of each period has this force: */
    double switched_force[3];
    double gradient[9];         /* ambient flow u = gradient x, traceless */
    stokeslet_load_fn callback; /* may be NULL */
    void *user;
} stokeslet_load;

stokeslet_status stokeslet_load_defaults(stokeslet_load *load, size_t size);

/* One RK4 step from time to time + step, in place. Allocates nothing. */
stokeslet_status stokeslet_step(const stokeslet_mobility *mobility, const stokeslet_load *load,
                                double time, double step, double state[7]);

typedef struct stokeslet_trajectory stokeslet_trajectory;

/* Called on the calling thread. */
typedef void (*stokeslet_warning_fn)(void *user, const char *text);

typedef struct stokeslet_trajectory_options {
    size_t size;
    double duration;       /* default NaN: a few turns, or a fall of 100 sizes if nothing turns */
    double step;           /* a fixed RK4 step; default NaN: chosen to keep the tolerance */
    double tolerance;      /* error of the orientation per radian turned; default 1e-9 */
    double interval;       /* time between rows; default 0: a row for every step */
    double start[7];       /* default (0, 0, 0, 1, 0, 0, 0) */
    double thermal_energy; /* kT; if positive, the motion is Brownian */
    uint64_t seed;
    uint64_t stream;         /* which of the seed's independent random streams; default 0 */
    int independent_streams; /* nonzero: many trajectories differ in their stream, not their seed */
    stokeslet_warning_fn warning; /* hears of contact and of a step too long; may be NULL */
    void *user;
    /* With these the body is solved again along its path, as for stokeslet_mobility_place, and the
     * call may return STOKESLET_INEXACT with its results. Default NULL: endless fluid.
     *
     * The tensor's tolerance then sets the accuracy. step and tolerance only space the rows, and
     * the path takes shorter steps as it needs. Under a constant load the default duration leaves
     * time to reach the boundary, and the path ends early once the body is at rest there. */
    const stokeslet_surroundings *surroundings;
    double contact_gap; /* that contact forces keep; default NaN: a small share of the radius */
} stokeslet_trajectory_options;

stokeslet_status stokeslet_trajectory_options_defaults(stokeslet_trajectory_options *options,
                                                       size_t size);

/* Rows are 11 numbers: the time, the state, and the unit force direction in the body frame (the
 * field's where there is no force). The first is at time 0 and the last at duration. */
stokeslet_status stokeslet_trajectory_compute(const stokeslet_mobility *mobility,
                                              const stokeslet_load *load,
                                              const stokeslet_trajectory_options *options,
                                              const stokeslet_control *control,
                                              stokeslet_trajectory **trajectory);

/* One trajectory for each of count orientations (count x 4), in parallel: the load's callback is
 * called from several threads. Trajectory i has seed + i, or with independent_streams,
 * stream + i. */
stokeslet_status stokeslet_trajectory_compute_many(const stokeslet_mobility *mobility,
                                                   const stokeslet_load *load,
                                                   const stokeslet_trajectory_options *options,
                                                   const double *orientations, size_t count,
                                                   const stokeslet_control *control,
                                                   stokeslet_trajectory **trajectories);

/* Return nonzero to cancel. */
typedef int (*stokeslet_row_fn)(void *user, const double row[11]);

/* Hands over each row as it is made, in constant memory. */
stokeslet_status stokeslet_trajectory_stream(const stokeslet_mobility *mobility,
                                             const stokeslet_load *load,
                                             const stokeslet_trajectory_options *options,
                                             const stokeslet_control *control, stokeslet_row_fn row,
                                             void *user);

size_t stokeslet_trajectory_rows(const stokeslet_trajectory *trajectory);
const double *stokeslet_trajectory_values(const stokeslet_trajectory *trajectory); /* rows x 11 */
const char *stokeslet_trajectory_warning(const stokeslet_trajectory *trajectory, size_t index);
void stokeslet_trajectory_free(stokeslet_trajectory *trajectory);

/* ---- Where the motion ends up ---------------------------------------------------------------- */

typedef struct stokeslet_analysis stokeslet_analysis;

typedef enum stokeslet_verdict {
    STOKESLET_VERDICT_NO_ROTATION = 0,
    STOKESLET_VERDICT_CLOSED_ORBITS = 1,
    STOKESLET_VERDICT_ATTRACTORS = 2
} stokeslet_verdict;

typedef enum stokeslet_stability {
    STOKESLET_STABILITY_STABLE = 0,
    STOKESLET_STABILITY_UNSTABLE = 1,
    STOKESLET_STABILITY_SADDLE = 2,
    STOKESLET_STABILITY_CENTER = 3
} stokeslet_stability;

/* The load must be steady: a force, a dipole in a field along that force, or a dipole alone. */
stokeslet_status stokeslet_analysis_compute(const stokeslet_mobility *mobility,
                                            const stokeslet_load *load,
                                            const stokeslet_control *control,
                                            stokeslet_analysis **analysis);

typedef struct stokeslet_analysis_info {
    size_t size;
    stokeslet_verdict verdict;
    int uncertain;             /* nonzero if the tensor's error could change the verdict */
    double settling_tolerance; /* then, the tolerance that would settle it */
    const char *summary;       /* the verdict in a plain sentence */
    size_t fixed_points, limit_cycles;
} stokeslet_analysis_info;

typedef struct stokeslet_fixed_point {
    size_t size;
    stokeslet_stability stability;
    double direction[3];         /* of the force, in the body frame */
    double spin, settling_speed; /* Omega and V along the force */
    double helix_radius;         /* NaN for a straight path */
    double helix_pitch;          /* the fall in one turn, positive if right-handed */
    double drift_angle;          /* between V and the force */
    double convergence_time;     /* of a stable point: a small departure shrinks by e */
    double share;                /* of starting orientations that end here */
} stokeslet_fixed_point;

typedef struct stokeslet_limit_cycle {
    size_t size;
    stokeslet_stability stability;
    double direction[3]; /* one point of the cycle */
    double period, convergence_time, share;
} stokeslet_limit_cycle;

stokeslet_status stokeslet_analysis_get_info(const stokeslet_analysis *analysis,
                                             stokeslet_analysis_info *info);
stokeslet_status stokeslet_analysis_get_fixed_point(const stokeslet_analysis *analysis,
                                                    size_t index, stokeslet_fixed_point *point);
stokeslet_status stokeslet_analysis_get_limit_cycle(const stokeslet_analysis *analysis,
                                                    size_t index, stokeslet_limit_cycle *cycle);
void stokeslet_analysis_free(stokeslet_analysis *analysis);

/* ---- The center of mass: design and diagnosis ------------------------------------------------ */

/* Analyzes the body under a force of that size at each of count offsets (count x 3). One row an
 * offset: dx, dy, dz, verdict, uncertain, stable_points, stable_cycles, and of the stable point
 * with the largest share fx, fy, fz, spin, settling_speed, helix_radius, convergence_time. */
stokeslet_status stokeslet_offset_sweep(const stokeslet_mobility *mobility, double force,
                                        const double *offsets, size_t count,
                                        const stokeslet_control *control, stokeslet_table **sweep);

/* The smallest offset at which a unit force along direction (body frame) is a fixed point that
 * small departures return to at `rate` or faster; 0 gives the threshold of stability. */
stokeslet_status stokeslet_offset_stabilize(const stokeslet_mobility *mobility,
                                            const double direction[3], double rate,
                                            double offset[3]);

typedef struct stokeslet_offset_estimate {
    size_t size;
    double offset[3];     /* with no part along a direction that the data cannot determine */
    double covariance[9]; /* within the directions that they can */
    double residual;      /* root mean square, in the unit of the measured quantity */
    size_t undetermined;  /* how many directions they cannot */
    double directions[9]; /* unit rows, the worst determined first */
} stokeslet_offset_estimate;

/* Fits the offset to a body seen under a force of that size along -z. Each row of observations has
 * an orientation (qw, qx, qy, qz) or the force's direction in the body (fx, fy, fz); and a
 * body-frame angular velocity (wx, wy, wz), or a time (t), or neither for a final orientation. */
stokeslet_status stokeslet_offset_fit(const stokeslet_mobility *mobility, double force,
                                      const stokeslet_table *observations,
                                      stokeslet_offset_estimate *estimate);

/* ---- Report ---------------------------------------------------------------------------------- */

/* One self-contained HTML page on the body under a steady load, as for an analysis. mesh is the
 * one that was solved for; it and title may be NULL. */
stokeslet_status stokeslet_report_write(const stokeslet_mobility *mobility,
                                        const stokeslet_mesh *mesh, const stokeslet_load *load,
                                        const char *title, const stokeslet_control *control,
                                        const char *path);

/* A page on the body's path under any load in options->surroundings, with the boundary and the
 * tensor at the start. May return STOKESLET_INEXACT, with the page written. */
stokeslet_status stokeslet_report_write_path(const stokeslet_mobility *mobility,
                                             const stokeslet_mesh *mesh, const stokeslet_load *load,
                                             const stokeslet_trajectory_options *options,
                                             const char *title, const stokeslet_control *control,
                                             const char *path);

#ifdef __cplusplus
}
#endif

#endif
