/* What updates and bulk loads share. Private to store/. */
#pragma once

#include "store/store.h"

/* The address that one of a profile's guesses stands for; empty if it does not apply. */
Slice store_guess_address(Arena *arena, const Store *store, const AddressGuess *guess);

/* Fails with ERROR_FORBIDDEN if the settings say that the store is not to be written to. */
bool store_check_writable(const Store *store, Error *error);

/* Whether `error` tells of a write that the store rolled back to end a deadlock, and that is worth
 * sending again after the pause made here. `*tries` starts at zero. */
bool store_pause_after_deadlock(Task *task, unsigned *tries, Error *error);
