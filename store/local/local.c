#include "store/local/local.h"

#include "base/clock.h"
#include "base/memory.h"
#include "store/local/supervisor.h"

#include <arpa/inet.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define OUR_FILES "diachron."

enum {
    MOST_STARTS = 3,        /* Another process may take the port before Oxigraph binds it. */
    START_SECONDS = 600,    /* After a crash, it first replays its log. */
    START_POLL_INTERVAL = 2 /* Milliseconds. */
};

struct LocalStore {
    Arena arena;
    const char *folder;
    int entry_lock;
    int users;
    int server;
    unsigned port;
    Slice address;
};

static const char *path_of(LocalStore *local, const char *name)
{
    return arena_format(&local->arena, "%s/" OUR_FILES "%s", local->folder, name).data;
}

static bool lock(int descriptor, int how)
{
    int result = 0;
    while ((result = flock(descriptor, how)) < 0 && errno == EINTR) {
    }
    return result == 0;
}

static bool make_folder(LocalStore *local, Error *error)
{
    char *path = (char *)arena_format(&local->arena, "%s/", local->folder).data;
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (mkdir(path, 0777) < 0 && errno != EEXIST) {
            return FAIL(error, ERROR_SYSTEM, "cannot make the folder %s: %s", path,
                        strerror(errno));
        }
        *slash = '/';
    }
    return true;
}

/* If not, `errno` says why. */
static bool holds_store(const char *folder)
{
    static const char *const signs[] = {"CURRENT", OUR_FILES "door"};
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/%s", folder, signs[i]);
        if (access(path, F_OK) == 0) {
            return true;
        }
    }
    return false;
}

bool local_check_exists(Slice folder, Error *error)
{
    if (holds_store(folder.data)) {
        return true;
    }
    return errno == ENOENT
               ? FAIL(error, ERROR_NOT_FOUND,
                      "there is no store in %s; commit, import and serve make one", folder.data)
               : FAIL(error, ERROR_SYSTEM, "cannot look for a store in %s: %s", folder.data,
                      strerror(errno));
}

/* A store's files are many, and should not be strewn among someone's own. */
static bool check_folder(LocalStore *local, Error *error)
{
    DIR *folder = opendir(local->folder);
    if (!folder) {
        return FAIL(error, ERROR_USAGE, "cannot keep a store in %s: %s", local->folder,
                    strerror(errno));
    }
    bool is_empty = true;
    for (struct dirent *entry; (entry = readdir(folder));) {
        is_empty &= entry->d_name[0] == '.' || !strcmp(entry->d_name, "lost+found");
    }
    closedir(folder);
    return is_empty || holds_store(local->folder) ||
           FAIL(error, ERROR_USAGE, "%s holds other files; give --local a new or empty folder",
                local->folder);
}

static bool open_lock(LocalStore *local, const char *name, int *descriptor, Error *error)
{
    const char *path = path_of(local, name);
    *descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    return *descriptor >= 0 ||
           FAIL(error, ERROR_SYSTEM, "cannot open %s: %s", path, strerror(errno));
}

static bool is_program(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && access(path, X_OK) == 0;
}

/* The folders in which to look: the checkout's own tools, if we run from its build, then PATH. */
static Slice search_path(Arena *arena)
{
    char self[PATH_MAX] = "";
    char *slash = readlink("/proc/self/exe", self, sizeof self - 1) > 0 ? strrchr(self, '/') : NULL;
    int length = slash ? (int)(slash - self) : 0;
    return arena_format(arena, "%.*s/../.tools/venv/bin:%.*s", length, self,
                        SLICE_ARGS(slice_of(getenv("PATH"))));
}

static const char *find_oxigraph(Arena *arena, const Config *config, Error *error)
{
    if (config->oxigraph.length) {
        if (is_program(config->oxigraph.data)) {
            return config->oxigraph.data;
        }
        error_set(error, ERROR_USAGE, "the setting \"oxigraph\" names %s, which is no program",
                  config->oxigraph.data);
        return NULL;
    }
    for (Slice rest = search_path(arena); rest.length;) {
        Slice folder = slice_split(&rest, ':');
        const char *path = arena_format(arena, "%.*s/oxigraph", SLICE_ARGS(folder)).data;
        if (folder.length && is_program(path)) {
            return path;
        }
    }
    error_set(error, ERROR_SYSTEM,
              "--local needs Oxigraph, which is not on PATH; install it with `pipx install "
              "oxigraph` (in a checkout, scripts/quickstart does it), or name the program in "
              "DIACHRON_OXIGRAPH");
    return NULL;
}

static struct sockaddr_in loopback_address(unsigned port)
{
    return (struct sockaddr_in){
        .sin_family = AF_INET,
        .sin_port = htons((uint16_t)port),
        .sin_addr.s_addr = htonl(INADDR_LOOPBACK),
    };
}

static bool choose_port(LocalStore *local, Error *error)
{
    struct sockaddr_in address = loopback_address(0);
    socklen_t length = sizeof address;
    int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bool ok = (bind(probe, (struct sockaddr *)&address, length) == 0 &&
               getsockname(probe, (struct sockaddr *)&address, &length) == 0) ||
              FAIL(error, ERROR_SYSTEM, "no port is free on 127.0.0.1: %s", strerror(errno));
    close(probe);
    local->port = ntohs(address.sin_port);
    return ok;
}

static bool is_listening(unsigned port)
{
    struct sockaddr_in address = loopback_address(port);
    int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bool is_open = connect(probe, (struct sockaddr *)&address, sizeof address) == 0;
    close(probe);
    return is_open;
}

static bool is_running(const LocalStore *local)
{
    return !lock(local->server, LOCK_SH | LOCK_NB) || !lock(local->server, LOCK_UN);
}

static bool await_listening(const LocalStore *local)
{
    int64_t deadline = clock_ticks() + (int64_t)START_SECONDS * 1000000;
    while (is_running(local) && clock_ticks() < deadline) {
        if (is_listening(local->port)) {
            return true;
        }
        clock_sleep(START_POLL_INTERVAL);
    }
    return false;
}

static bool launch(LocalStore *local, const char *program, Error *error)
{
    SupervisorOptions options = {.users_path = path_of(local, "users"),
                                 .log_path = path_of(local, "log")};
    TRY(choose_port(local, error) && open_lock(local, "server", &options.server_lock, error));
    const char *listen = arena_format(&local->arena, "127.0.0.1:%u", local->port).data;
    const char *location = arena_format(&local->arena, "--location=%s", local->folder).data;
    const char *command[] = {program, "serve", location, "--bind", listen, NULL};
    options.command = (char *const *)command;
    bool ok =
        (lock(options.server_lock, LOCK_EX) && ftruncate(options.server_lock, 0) == 0 &&
         dprintf(options.server_lock, "%u\n", local->port) > 0 && supervisor_start(&options)) ||
        FAIL(error, ERROR_SYSTEM, "cannot start Oxigraph: %s", strerror(errno));
    close(options.server_lock);
    return ok;
}

static Slice read_start(Arena *arena, const char *path)
{
    char text[512];
    int file = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t length = read(file, text, sizeof text);
    close(file);
    return slice_trim(arena_copy(arena, (Slice){text, length > 0 ? (size_t)length : 0}));
}

static bool start(LocalStore *local, const Config *config, Error *error)
{
    const char *program = find_oxigraph(&local->arena, config, error);
    TRY(program);
    for (int i = 0; i < MOST_STARTS && !is_running(local); i++) {
        TRY(launch(local, program, error));
        if (await_listening(local)) {
            return true;
        }
    }
    Slice log = read_start(&local->arena, path_of(local, "log"));
    return FAIL(error, ERROR_STORE, "%s did not start on %s: %.*s", program, local->folder,
                SLICE_ARGS(log.length ? log : SLICE("it gave no reason")));
}

static bool join(LocalStore *local)
{
    uint64_t port = 0;
    TRY(is_running(local) &&
        slice_to_unsigned(read_start(&local->arena, path_of(local, "server")), &port));
    local->port = (unsigned)port;
    return await_listening(local);
}

static bool enter(LocalStore *local, const Config *config, Error *error)
{
    TRY(make_folder(local, error) && check_folder(local, error) &&
        open_lock(local, "door", &local->entry_lock, error) &&
        open_lock(local, "users", &local->users, error) &&
        open_lock(local, "server", &local->server, error));
    if (!lock(local->entry_lock, LOCK_EX) || !lock(local->users, LOCK_SH)) {
        return FAIL(error, ERROR_SYSTEM, "cannot lock %s: %s", local->folder, strerror(errno));
    }
    bool ok = join(local) || start(local, config, error);
    lock(local->entry_lock, LOCK_UN);
    return ok;
}

static void release(LocalStore *local)
{
    close(local->users);
    close(local->server);
    close(local->entry_lock);
    arena_free(&local->arena);
    free(local);
}

LocalStore *local_open(const Config *config, Slice folder, Error *error)
{
    LocalStore *local = memory_allocate(1, sizeof *local);
    *local = (LocalStore){.folder = folder.data, .entry_lock = -1, .users = -1, .server = -1};
    if (!enter(local, config, error)) {
        release(local);
        return NULL;
    }
    local->address = arena_format(&local->arena, "http://127.0.0.1:%u/query", local->port);
    return local;
}

Slice local_address(const LocalStore *local)
{
    return local->address;
}

void local_close(LocalStore *local)
{
    if (!local) {
        return;
    }
    if (lock(local->entry_lock, LOCK_EX) && lock(local->users, LOCK_EX | LOCK_NB)) {
        lock(local->users, LOCK_UN);
        lock(local->server, LOCK_SH);
    }
    release(local);
}
