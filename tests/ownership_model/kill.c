// Preloaded into a process, this kills it just before the rename or deletion that KILL_AT_CHANGE numbers.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

static atomic_int changes;

#define COUNTED(name, parameters, arguments)                            \
  int name parameters {                                                 \
    if (++changes == atoi(getenv("KILL_AT_CHANGE"))) raise(SIGKILL);    \
    return ((int(*) parameters)dlsym(RTLD_NEXT, #name))arguments;       \
  }

COUNTED(rename, (const char *from, const char *to), (from, to))
COUNTED(unlink, (const char *path), (path))
COUNTED(unlinkat, (int folder, const char *path, int flags), (folder, path, flags))
