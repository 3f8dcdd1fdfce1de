/* The process's connections to stores, kept open between tasks. Private to store/. */
#pragma once

#include <curl/curl.h>

/* Each open store holds the pool; the last to let go closes every connection. */
void pool_hold(void);
void pool_release(void);

/* A multi handle, for one thread, with the connections that it had when it was given back. */
CURLM *pool_take(void);
void pool_give_back(CURLM *multi);
