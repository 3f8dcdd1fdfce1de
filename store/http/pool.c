#include "store/http/pool.h"

#include <pthread.h>
#include <stdbool.h>

/* Oxigraph gives each connection a thread, even an idle one, and on two cores stops accepting at
 * 256. The product of these two stays below that. */
enum {
    MOST_IDLE_HANDLES = 48,
    CONNECTIONS_PER_HANDLE = 4,
};

typedef struct {
    size_t count;
    void *handles[MOST_IDLE_HANDLES];
} Idle;

static struct {
    pthread_mutex_t mutex;
    size_t holders;
    Idle multis;
    Idle easies;
} pool = {.mutex = PTHREAD_MUTEX_INITIALIZER};

/* NULL if there is none. */
static void *take(Idle *idle)
{
    pthread_mutex_lock(&pool.mutex);
    void *handle = idle->count ? idle->handles[--idle->count] : NULL;
    pthread_mutex_unlock(&pool.mutex);
    return handle;
}

/* False if there is no room. */
static bool keep(Idle *idle, void *handle)
{
    pthread_mutex_lock(&pool.mutex);
    bool has_room = idle->count < MOST_IDLE_HANDLES;
    if (has_room) {
        idle->handles[idle->count++] = handle;
    }
    pthread_mutex_unlock(&pool.mutex);
    return has_room;
}

void pool_hold(void)
{
    pthread_mutex_lock(&pool.mutex);
    if (pool.holders++ == 0) {
        curl_global_init(CURL_GLOBAL_DEFAULT);
    }
    pthread_mutex_unlock(&pool.mutex);
}

void pool_release(void)
{
    pthread_mutex_lock(&pool.mutex);
    if (--pool.holders == 0) {
        while (pool.easies.count) {
            curl_easy_cleanup(pool.easies.handles[--pool.easies.count]);
        }
        while (pool.multis.count) {
            curl_multi_cleanup(pool.multis.handles[--pool.multis.count]);
        }
        curl_global_cleanup();
    }
    pthread_mutex_unlock(&pool.mutex);
}

CURLM *pool_take(void)
{
    pool_hold();
    CURLM *multi = take(&pool.multis);
    if (!multi) {
        multi = curl_multi_init();
        curl_multi_setopt(multi, CURLMOPT_MAXCONNECTS, (long)CONNECTIONS_PER_HANDLE);
    }
    return multi;
}

void pool_give_back(CURLM *multi)
{
    if (!keep(&pool.multis, multi)) {
        curl_multi_cleanup(multi);
    }
    pool_release();
}

CURL *pool_take_easy(void)
{
    CURL *easy = take(&pool.easies);
    return easy ? easy : curl_easy_init();
}

void pool_give_back_easy(CURL *easy)
{
    curl_easy_reset(easy);
    if (!keep(&pool.easies, easy)) {
        curl_easy_cleanup(easy);
    }
}
