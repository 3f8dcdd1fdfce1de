#include "proxy/http/listener.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <unistd.h>

static bool split_address(Slice address, Slice *host, Slice *port)
{
    const char *colon = address.length ? memrchr(address.data, ':', address.length) : NULL;
    *host = slice_take(address, colon ? (size_t)(colon - address.data) : 0);
    *port = slice_drop(address, colon ? host->length + 1 : 0);
    if (slice_starts_with(*host, SLICE("[")) && slice_ends_with(*host, SLICE("]"))) {
        *host = (Slice){host->data + 1, host->length - 2};
    }
    if (!host->length) {
        *host = SLICE("127.0.0.1");
    }
    uint64_t number;
    return slice_to_unsigned(*port, &number) && number <= UINT16_MAX;
}

static int listen_on(const struct addrinfo *place)
{
    int descriptor = socket(place->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (descriptor < 0) {
        return -1;
    }
    int on = 1;
    setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (bind(descriptor, place->ai_addr, place->ai_addrlen) != 0 ||
        listen(descriptor, SOMAXCONN) != 0) {
        int cause = errno;
        close(descriptor);
        errno = cause;
        return -1;
    }
    return descriptor;
}

static void describe(Arena *arena, Listener *listener)
{
    struct sockaddr_storage storage = {0};
    struct sockaddr *bound = (struct sockaddr *)&storage;
    socklen_t size = sizeof storage;
    char host[NI_MAXHOST] = "";
    char port[NI_MAXSERV] = "";
    getsockname(listener->socket, bound, &size);
    getnameinfo(bound, size, host, sizeof host, port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV);
    listener->address = arena_format(arena, strchr(host, ':') ? "[%s]:%s" : "%s:%s", host, port);
    listener->is_loopback = strncmp(host, "127.", 4) == 0 || strcmp(host, "::1") == 0;
}

bool listener_open(Arena *arena, Slice address, Listener *listener, Error *error)
{
    Slice host;
    Slice port;
    if (!split_address(address, &host, &port)) {
        return FAIL(error, ERROR_USAGE, "cannot listen on \"%.*s\": write it as HOST:PORT",
                    SLICE_ARGS(address));
    }
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    struct addrinfo *places;
    int status =
        getaddrinfo(arena_copy(arena, host).data, arena_copy(arena, port).data, &hints, &places);
    if (status != 0) {
        return FAIL(error, ERROR_SYSTEM, "cannot listen on %.*s: %s", SLICE_ARGS(address),
                    gai_strerror(status));
    }
    int cause = 0;
    listener->socket = -1;
    for (const struct addrinfo *place = places;
         place && listener->socket < 0 && cause != EADDRINUSE; place = place->ai_next) {
        listener->socket = listen_on(place);
        cause = errno;
    }
    freeaddrinfo(places);
    if (listener->socket < 0) {
        return FAIL(error, ERROR_SYSTEM, "cannot listen on %.*s: %s; --listen chooses another",
                    SLICE_ARGS(address), strerror(cause));
    }
    describe(arena, listener);
    return true;
}
