/* Oxigraph on a folder, run for as long as any process needs it. Private to store/.
 *
 * Three files in the folder are locked with flock(), so the kernel tidies up after any crash:
 *   diachron.door    by the one process that is opening or closing the store;
 *   diachron.users   by every process that needs the store, shared;
 *   diachron.server  by Oxigraph and its supervisor, and holds the port.
 * The supervisor is a process of its own, which stops Oxigraph once it can lock diachron.users
 * alone.
 */
#pragma once

#include "config/config.h"

typedef struct LocalStore LocalStore;

/* Makes the folder if it is missing, and starts the store or joins the one that runs there. */
LocalStore *local_open(const Config *config, Slice folder, Error *error);

/* Of its query endpoint. */
Slice local_address(const LocalStore *local);

/* The last user waits until the store has stopped. Takes NULL. */
void local_close(LocalStore *local);

/* Fails if local_open() would have to make a new store. `folder` is also a C string. */
bool local_check_exists(Slice folder, Error *error);
