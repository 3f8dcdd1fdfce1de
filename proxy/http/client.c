#include "proxy/http/client.h"

#include "base/clock.h"
#include "base/log.h"
#include "base/memory.h"

#include <arpa/inet.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>

/* A body must average a kilobyte a second. */
#define MICROSECONDS_PER_BYTE 1000

/* A connection past the limit is open only to be told so. */
#define UNADMITTED_MICROSECONDS 2000000
#define LINGER_MICROSECONDS 500000

struct Clients {
    const Limits *limits;
    pthread_mutex_t lock;
    Client *first;
    atomic_size_t admitted;
    atomic_uint_fast64_t overdue;
};

Clients *clients_new(const Limits *limits)
{
    Clients *clients = memory_allocate(1, sizeof *clients);
    clients->limits = limits;
    pthread_mutex_init(&clients->lock, NULL);
    return clients;
}

void clients_free(Clients *clients)
{
    pthread_mutex_destroy(&clients->lock);
    free(clients);
}

size_t clients_count(const Clients *clients)
{
    return clients->admitted;
}

uint64_t clients_count_overdue(const Clients *clients)
{
    return clients->overdue;
}

void clients_drop_overdue(Clients *clients)
{
    int64_t now = clock_ticks();
    pthread_mutex_lock(&clients->lock);
    for (Client *client = clients->first; client; client = client->next) {
        int_fast64_t deadline = client->deadline;
        if (!deadline || deadline > now ||
            !atomic_compare_exchange_strong(&client->deadline, &deadline, 0)) {
            continue;
        }
        log_line(LOG_LEVEL_DEBUG, "disconnecting %s: past limits.client_time", client->address);
        clients->overdue++;
        if (client->is_streaming) {
            client_reset(client);
        } else {
            shutdown(client->socket, SHUT_RDWR);
        }
    }
    pthread_mutex_unlock(&clients->lock);
}

void clients_drop_streaming(Clients *clients)
{
    pthread_mutex_lock(&clients->lock);
    for (const Client *client = clients->first; client; client = client->next) {
        if (client->is_streaming) {
            client_reset(client);
        }
    }
    pthread_mutex_unlock(&clients->lock);
}

static void format_address(Client *client, const struct sockaddr *address)
{
    const void *bytes = address->sa_family == AF_INET6
                            ? (const void *)&((const struct sockaddr_in6 *)address)->sin6_addr
                            : (const void *)&((const struct sockaddr_in *)address)->sin_addr;
    inet_ntop(address->sa_family, bytes, client->address, sizeof client->address);
}

Client *client_open(Clients *clients, int socket, const struct sockaddr *address)
{
    Client *client = memory_allocate(1, sizeof *client);
    client->socket = socket;
    client->output = buffer_new(GIB);
    client->clients = clients;
    format_address(client, address);
    if (client_admit(client)) {
        client_await(client);
    } else {
        client->deadline = clock_ticks() + UNADMITTED_MICROSECONDS;
    }
    pthread_mutex_lock(&clients->lock);
    client->next = clients->first;
    if (client->next) {
        client->next->previous = client;
    }
    clients->first = client;
    pthread_mutex_unlock(&clients->lock);
    return client;
}

void client_close(Client *client)
{
    Clients *clients = client->clients;
    pthread_mutex_lock(&clients->lock);
    *(client->previous ? &client->previous->next : &clients->first) = client->next;
    if (client->next) {
        client->next->previous = client->previous;
    }
    pthread_mutex_unlock(&clients->lock);
    clients->admitted -= client->is_admitted;
    arena_free(&client->arena);
    buffer_free(&client->output);
    free(client);
}

bool client_admit(Client *client)
{
    Clients *clients = client->clients;
    size_t count = clients->admitted;
    while (!client->is_admitted && count < clients->limits->connections) {
        client->is_admitted = atomic_compare_exchange_weak(&clients->admitted, &count, count + 1);
    }
    return client->is_admitted;
}

static int64_t latest_deadline(const Client *client)
{
    return clock_ticks() + client->clients->limits->client_time * 1000;
}

void client_await(Client *client)
{
    client->deadline = latest_deadline(client);
}

void client_credit(Client *client, size_t bytes)
{
    int64_t earned = client->deadline + (int64_t)bytes * MICROSECONDS_PER_BYTE;
    int64_t latest = latest_deadline(client);
    client->deadline = earned < latest ? earned : latest;
}

void client_hold(Client *client)
{
    client->deadline = 0;
}

void client_set_streaming(Client *client, bool is_streaming)
{
    struct linger linger = {.l_onoff = is_streaming, .l_linger = 0};
    setsockopt(client->socket, SOL_SOCKET, SO_LINGER, &linger, sizeof linger);
    client->is_streaming = is_streaming;
}

/* libmicrohttpd calls shutdown() before close(), which a client would read as a proper end. To
 * connect to no address resets the connection at once, and leaves the descriptor open. */
void client_reset(const Client *client)
{
    struct sockaddr nowhere = {.sa_family = AF_UNSPEC};
    if (connect(client->socket, &nowhere, sizeof nowhere) != 0) {
        shutdown(client->socket, SHUT_RDWR);
    }
}

static bool wait_until_ready(const Client *client, short events, int64_t deadline)
{
    struct pollfd watched = {.fd = client->socket, .events = events};
    int64_t left = deadline - clock_ticks();
    return left > 0 && poll(&watched, 1, (int)(left / 1000)) > 0;
}

void client_send_last(const Client *client, Slice reply)
{
    int64_t deadline = clock_ticks() + LINGER_MICROSECONDS;
    while (reply.length && wait_until_ready(client, POLLOUT, deadline)) {
        ssize_t sent = send(client->socket, reply.data, reply.length, MSG_NOSIGNAL);
        if (sent <= 0) {
            return;
        }
        reply = slice_drop(reply, (size_t)sent);
    }
    shutdown(client->socket, SHUT_WR);
    char unwanted[64 * KIB];
    while (wait_until_ready(client, POLLIN, deadline) &&
           recv(client->socket, unwanted, sizeof unwanted, 0) > 0) {
    }
}
