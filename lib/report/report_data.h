/* A page's file, and the data that every page has. */
#ifndef STOKESLET_REPORT_DATA_H
#define STOKESLET_REPORT_DATA_H

#include "core/warnings.h"
#include "report/report_json.h"
#include "report/report_surface.h"

typedef struct stokeslet_page {
    const char *html;
    stokeslet_json json;
} stokeslet_page;

/* All are borrowed. */
typedef struct stokeslet_page_facts {
    const char *title;          /* may be NULL */
    const stokeslet_mesh *mesh; /* may be NULL */
    const stokeslet_mobility *mobility;
    const stokeslet_load *load;  /* a caller's sized struct, or NULL */
    stokeslet_warnings warnings; /* besides those of the two handles */
} stokeslet_page_facts;

/* Writes nothing yet. html is one of the generated pages. Release it even after a failure. */
stokeslet_status stokeslet_page_open(stokeslet_page *page, const unsigned char *html,
                                     const char *path);

/* Between these two, page->json takes more members of the data's object. */
stokeslet_status stokeslet_page_begin(stokeslet_page *page, const stokeslet_page_facts *facts);
stokeslet_status stokeslet_page_commit(stokeslet_page *page);
void stokeslet_page_release(stokeslet_page *page);

/* Begins a page that is not on one body: with the version and the title alone. */
void stokeslet_page_begin_bare(stokeslet_page *page, const char *title);

/* By which a page's script knows it. */
const char *stokeslet_boundary_key(stokeslet_boundary boundary);

stokeslet_status stokeslet_json_mesh(stokeslet_json *json, const stokeslet_mesh *mesh);
void stokeslet_json_picture(stokeslet_json *json, const stokeslet_picture *picture);

#endif
