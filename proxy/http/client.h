/* The connections that are open: how many may be, and how long each may keep the server waiting. */
#pragma once

#include "config/config.h"

#include <netinet/in.h>
#include <stdatomic.h>

typedef struct Clients Clients;

/* Only its connection's thread may use a client. */
typedef struct Client {
    int socket;
    char address[INET6_ADDRSTRLEN];
    Arena arena; /* These two serve one request after another. */
    Buffer output;

    Clients *clients;
    struct Client *previous;
    struct Client *next;
    bool is_admitted;
    atomic_bool is_streaming;
    atomic_int_fast64_t deadline; /* In clock_ticks(); 0 while it is the server's turn. */
} Client;

Clients *clients_new(const Limits *limits);
void clients_free(Clients *clients);

size_t clients_count(const Clients *clients);
uint64_t clients_count_overdue(const Clients *clients); /* Since the start. */

/* Disconnect the clients that let their time pass, or that are in the middle of a reply. */
void clients_drop_overdue(Clients *clients);
void clients_drop_streaming(Clients *clients);

/* The socket stays the caller's, and must be open until client_close(). */
Client *client_open(Clients *clients, int socket, const struct sockaddr *address);
void client_close(Client *client);

/* Whether the client is among the first limits.connections, or a place has become free since. */
bool client_admit(Client *client);

/* It is the client's turn: it has limits.client_time to send a request's head or take a piece of a
 * reply. Each byte of a body earns it a little more time, so that a trickle runs out. */
void client_await(Client *client);
void client_credit(Client *client, size_t bytes);

/* It is the server's turn. */
void client_hold(Client *client);

/* While a reply of unknown length is being made, any end of the connection is a reset, even if the
 * process is killed. An HTTP/1.0 client has no other way to tell half a reply from a whole one. */
void client_set_streaming(Client *client, bool is_streaming);
void client_reset(const Client *client);

/* Sends `reply` and ends the connection, reading on for a moment: a client that is still sending
 * would otherwise get a reset in place of the reply. */
void client_send_last(const Client *client, Slice reply);
