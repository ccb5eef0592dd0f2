#include <stdlib.h>
#include <stdio.h>
static inline double tune(const char*n,double d){const char*v=getenv(n);return v?atof(v):d;}
