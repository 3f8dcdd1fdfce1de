/* One HTTP request to a store, and its reply as it arrives. Private to store/.
 *
 * The message of every failure names the endpoint. */
#pragma once

#include "store/http/endpoint.h"

#define FORM_MEDIA_TYPE "application/x-www-form-urlencoded"

typedef struct Transfer Transfer;

typedef struct {
    const Endpoint *endpoint;
    Slice url;
    const char *content_type;
    const char *accept; /* May be NULL. */
    Slice body;         /* Must outlive the transfer. */
    bool is_write;
    int64_t patience; /* If not zero, the milliseconds within which the reply must begin. */
} StoreRequest;

/* Waits for nothing, and leaves any failure to the functions below. */
Transfer *transfer_start(Store *store, Task *task, const StoreRequest *request);

/* Waits until the status and headers are there, whatever they say. */
bool transfer_begin(Transfer *transfer, Error *error);

/* After transfer_begin(). A header that is missing is empty. */
unsigned transfer_status(const Transfer *transfer);
Slice transfer_header(const Transfer *transfer, Slice name);

/* The value of some product's header of this kind. */
Slice transfer_sign_header(const Transfer *transfer, ReplySign sign);

/* The reply's SQLSTATE, if it has one that is no success; else empty. */
Slice transfer_failure_state(const Transfer *transfer);

/* Whether a reply that breaks off can be told from one that ends. */
bool transfer_is_framed(const Transfer *transfer);

/* The bytes that have arrived and were not taken. */
Slice transfer_unread(const Transfer *transfer);

/* Waits until the reply has ended or a buffer of it is there, and shows that without taking it.
 * `*is_whole` says which. */
bool transfer_peek(Transfer *transfer, Slice *bytes, bool *is_whole, Error *error);

/* Takes the next bytes, which are valid until the task next waits. */
Step transfer_read(Transfer *transfer, Slice *bytes, Error *error);

/* Waits for a reply of which only the status matters, and fails unless that is a success. */
bool transfer_complete(Transfer *transfer, Error *error);

/* Sets ERROR_STORE for a status that is no success, quoting the store's reason. */
void transfer_explain(Transfer *transfer, Error *error);

/* Takes NULL. */
void transfer_close(Transfer *transfer);
