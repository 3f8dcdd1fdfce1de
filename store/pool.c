#include "store/pool.h"

#include <pthread.h>

/* Oxigraph gives each connection a thread, even an idle one, and on two cores stops accepting at
 * 256. The product of these two stays below that. */
enum {
    MOST_IDLE_HANDLES = 48,
    CONNECTIONS_PER_HANDLE = 4,
};

static struct {
    pthread_mutex_t mutex;
    size_t holders;
    size_t count;
    CURLM *idle[MOST_IDLE_HANDLES];
} pool = {.mutex = PTHREAD_MUTEX_INITIALIZER};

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
        while (pool.count) {
            curl_multi_cleanup(pool.idle[--pool.count]);
        }
        curl_global_cleanup();
    }
    pthread_mutex_unlock(&pool.mutex);
}

CURLM *pool_take(void)
{
    pool_hold();
    pthread_mutex_lock(&pool.mutex);
    CURLM *multi = pool.count ? pool.idle[--pool.count] : NULL;
    pthread_mutex_unlock(&pool.mutex);
    if (!multi) {
        multi = curl_multi_init();
        curl_multi_setopt(multi, CURLMOPT_MAXCONNECTS, (long)CONNECTIONS_PER_HANDLE);
    }
    return multi;
}

void pool_give_back(CURLM *multi)
{
    pthread_mutex_lock(&pool.mutex);
    if (pool.count < MOST_IDLE_HANDLES) {
        pool.idle[pool.count++] = multi;
        multi = NULL;
    }
    pthread_mutex_unlock(&pool.mutex);
    curl_multi_cleanup(multi);
    pool_release();
}
