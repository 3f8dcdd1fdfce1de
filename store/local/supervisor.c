/* All of this runs between fork() and exec(), so it calls only what is safe in a signal handler. */
#include "store/local/supervisor.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    LOCK_DESCRIPTOR = 3,
    SHORT_LIFE = 10, /* Seconds. */
    MOST_SHORT_LIVES = 3,
};

static void interrupt(int signal_number)
{
    (void)signal_number;
}

/* Holding on to the caller's pipes or locks would keep others waiting for them. */
static void detach(const SupervisorOptions *options)
{
    setsid();
    prctl(PR_SET_NAME, "diachron-keeper");
    int lock = fcntl(options->server_lock, F_DUPFD, LOCK_DESCRIPTOR + 1);
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(open(options->log_path, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND, 0666), STDOUT_FILENO);
    dup2(STDOUT_FILENO, STDERR_FILENO);
    dup2(lock, LOCK_DESCRIPTOR);
    closefrom(LOCK_DESCRIPTOR + 1);

    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGTERM, SIG_DFL);
    signal(SIGINT, SIG_DFL);
    struct sigaction action = {.sa_handler = interrupt};
    sigaction(SIGCHLD, &action, NULL);
    sigaction(SIGALRM, &action, NULL);
}

static pid_t start_store(const SupervisorOptions *options)
{
    pid_t store = fork();
    if (store == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        execv(options->command[0], options->command);
        _exit(127);
    }
    return store;
}

/* True if the store was killed while needed. The alarm covers a death just before the wait. */
static bool watch_store(pid_t store, int users)
{
    for (;;) {
        alarm(1);
        if (flock(users, LOCK_EX) == 0 || errno != EINTR) {
            break;
        }
        int status = 0;
        if (waitpid(store, &status, WNOHANG) == store) {
            return WIFSIGNALED(status);
        }
    }
    kill(store, SIGTERM);
    while (waitpid(store, NULL, 0) < 0 && errno == EINTR) {
    }
    return false;
}

static _Noreturn void supervise(const SupervisorOptions *options)
{
    detach(options);
    int users = open(options->users_path, O_RDONLY | O_CLOEXEC);
    for (int short_lives = 0; users >= 0 && short_lives < MOST_SHORT_LIVES;) {
        time_t started = time(NULL);
        pid_t store = start_store(options);
        if (store < 0 || !watch_store(store, users)) {
            break;
        }
        short_lives = time(NULL) - started < SHORT_LIFE ? short_lives + 1 : 0;
    }
    /* In this order, a newcomer that gets in never takes the store for a running one. */
    close(LOCK_DESCRIPTOR);
    _exit(0);
}

bool supervisor_start(const SupervisorOptions *options)
{
    pid_t middle = fork();
    if (middle == 0) {
        if (fork() == 0) {
            supervise(options);
        }
        _exit(0);
    }
    while (middle > 0 && waitpid(middle, NULL, 0) < 0 && errno == EINTR) {
    }
    return middle > 0;
}
